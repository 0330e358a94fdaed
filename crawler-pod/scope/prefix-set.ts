/** A set of prefixes that answers in logarithmic time. */
export class PrefixSet {
  /** Sorted, and none begins with another: so only a string's nearest predecessor can be its prefix. */
  private readonly prefixes: string[] = [];

  constructor(prefixes: string[] = []) {
    for (const prefix of prefixes.toSorted()) this.add(prefix);
  }

  covers(text: string): boolean {
    const nearest = this.prefixes[this.firstAfter(text) - 1];
    return nearest !== undefined && text.startsWith(nearest);
  }

  /** A prefix that names only hosts holds for FTP too. */
  coversSurt(surt: string): boolean {
    return this.covers(surt) || (surt.startsWith("ftp") && this.covers(`http${surt.slice(3, surt.indexOf(")") + 1)}`));
  }

  list(): string[] {
    return [...this.prefixes];
  }

  add(prefix: string): void {
    if (this.covers(prefix)) return;
    const start = this.firstAfter(prefix);
    let end = start;
    while (this.prefixes[end]?.startsWith(prefix)) end++;
    this.prefixes.splice(start, end - start, prefix);
  }

  private firstAfter(text: string): number {
    let low = 0;
    let high = this.prefixes.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.prefixes[middle] ?? "") <= text) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
