import java.nio.file.Path;
import java.security.MessageDigest;
import org.netpreserve.jwarc.*;

/** Prints each response record's URI and the SHA-1 of its bytes, as jwarc reads them. Fails on a warning. */
class ListRecords {
    public static void main(String[] files) throws Exception {
        for (String file : files) {
            try (WarcReader reader = new WarcReader(Path.of(file))) {
                reader.onWarning(warning -> { throw new IllegalStateException(file + ": " + warning); });
                for (WarcRecord record : reader) {
                    if (!(record instanceof WarcResponse response)) continue;
                    MessageDigest sha1 = MessageDigest.getInstance("SHA-1");
                    sha1.update(record.body().stream().readAllBytes());
                    System.out.println(response.target() + " " + new WarcDigest(sha1).prefixedBase32());
                }
            }
        }
    }
}
