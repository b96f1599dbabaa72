/** Milliseconds since the Unix epoch as ISO 8601, in UTC. */
export const iso = (time: number) => new Date(time).toISOString();

export const isoIfAny = (time?: number) => (time === undefined ? undefined : iso(time));
