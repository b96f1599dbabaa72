/** A movement of an idle tank's level that noise and temperature do not explain. */
export interface Finding {
  /** mm, positive for a gain. */
  rise: number;
  /** The ms in which it did so. */
  took: number;
}

/** A level in mm, at a time on the tank's own clock. */
export interface Height {
  at: number;
  level: number;
}
