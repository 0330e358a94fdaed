/** Gives each name once, whatever its letter case. A later one gets -2, -3 and so on before its `ending`. */
export class UniqueNames {
  private readonly taken = new Set<string>();

  take(stem: string, ending = ""): string {
    for (let number = 1; ; number++) {
      const name = `${stem}${number === 1 ? "" : `-${number}`}${ending}`;
      if (this.taken.has(name.toLowerCase())) continue;
      this.taken.add(name.toLowerCase());
      return name;
    }
  }
}
