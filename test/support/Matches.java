import java.io.BufferedReader;
import java.io.InputStreamReader;

/** For each pattern on the standard input, prints a 0 or a 1 for each argument. */
public class Matches {
  public static void main(String[] texts) {
    new BufferedReader(new InputStreamReader(System.in)).lines().forEach(pattern -> {
      for (String text : texts) System.out.print(text.matches(pattern) ? 1 : 0);
      System.out.println();
    });
  }
}
