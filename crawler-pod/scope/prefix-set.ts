/** A set of prefixes that answers in logarithmic time. */
export class PrefixSet {
  /** Sorted, and none begins with another: so only a string's nearest predecessor can be its prefix. */
  private readonly prefixes: string[] = [];
  private readonly ignoresCase: boolean;

  constructor(prefixes: string[] = [], ignoresCase = false) {
    this.ignoresCase = ignoresCase;
    for (const prefix of prefixes.map((one) => this.formOf(one)).sort()) this.add(prefix);
  }

  covers(written: string): boolean {
    const text = this.formOf(written);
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

  add(written: string): void {
    const prefix = this.formOf(written);
    if (this.covers(prefix)) return;
    const start = this.firstAfter(prefix);
    let end = start;
    while (this.prefixes[end]?.startsWith(prefix)) end++;
    this.prefixes.splice(start, end - start, prefix);
  }

  private formOf(text: string): string {
    return this.ignoresCase ? text.toLowerCase() : text;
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
