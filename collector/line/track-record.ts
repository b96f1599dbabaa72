const keyOf = (request: Buffer) => request.toString('hex');

/** Which of its fences and reads one device answers. */
export class TrackRecord {
  private readonly everAnswered = new Set<string>();
  /** Those that went unanswered when last asked, the longest ago first. */
  private readonly missed = new Set<string>();

  note(request: Buffer, isAnswered: boolean): void {
    const key = keyOf(request);
    this.missed.delete(key);
    (isAnswered ? this.everAnswered : this.missed).add(key);
  }

  missedOf(requests: readonly Buffer[]): Buffer[] {
    return requests.filter((request) => this.missed.has(keyOf(request)));
  }

  /** Leaves out those that have only ever been met with silence, provided that another has been answered. */
  withoutIgnored(fences: readonly Buffer[]): readonly Buffer[] {
    if (this.provenOf(fences).length === 0) return fences;
    return fences.filter((fence) => this.everAnswered.has(keyOf(fence)) || !this.missed.has(keyOf(fence)));
  }

  /** The fences to begin with. A silent device gets one again and again, so that another is left whose reply must be fresh. */
  openers(fences: readonly Buffer[]): readonly Buffer[] {
    const missed = this.missedOf(fences);
    const [again] = this.provenOf(fences).length > 0 ? this.provenOf(missed) : missed;
    return again ? [again] : this.withoutIgnored(fences);
  }

  /** Those that have waited longest since a miss come first, or with `isHurried` those that have been answered before. */
  inTurn(reads: readonly Buffer[], isHurried: boolean): Buffer[] {
    const order = [...this.missed];
    const sorted = reads.toSorted((one, other) => order.indexOf(keyOf(one)) - order.indexOf(keyOf(other)));
    return isHurried ? [...new Set([...this.provenOf(sorted), ...sorted])] : sorted;
  }

  provenOf(requests: readonly Buffer[]): Buffer[] {
    return requests.filter((request) => this.everAnswered.has(keyOf(request)));
  }
}
