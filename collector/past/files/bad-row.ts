/** Why one row of a file cannot be used. The rest of the file still can. */
export class BadRow extends Error {}

/** Is told of each row that is left out. */
export type Complaint = (line: number, cause: string) => void;

export function refuseRow(cause: string): never {
  throw new BadRow(cause);
}
