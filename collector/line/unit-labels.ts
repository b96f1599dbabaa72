/**
 * Reads the unit byte of Modbus TCP replies. Most servers name the unit that answered, and a gateway may put that into
 * another unit's transaction. Some send one byte, such as 0 or 255, whoever was asked.
 */
export class UnitLabels {
  /** The byte that this server puts on every reply, if it does so. */
  fixed?: number;

  private readonly asked = new Set<number>();
  private previous?: number;

  /** A byte that names one of `devices` is never taken for another's. */
  constructor(private readonly devices: readonly number[]) {}

  /** Whether several devices answer under one label, each at its own pace. */
  get hidesSenders(): boolean {
    return this.fixed !== undefined && this.devices.length > 1;
  }

  sent(address: number): void {
    this.asked.add(address);
  }

  /** The unit that a reply labelled `label` comes from, while `awaited` is being asked. */
  senderOf(label: number, awaited: number): number {
    const isConstant = (this.previous ?? label) === label;
    this.previous = label;
    if (label !== this.fixed) {
      const isUnit = this.devices.includes(label) || this.asked.has(label);
      this.fixed = isConstant && !isUnit ? label : undefined;
    }
    return label === this.fixed ? awaited : label;
  }
}
