import { readAuthority } from '../input/certificates.ts';

/** How the server of a recipient is reached. */
export interface Reach {
  proxy?: string;
  ca?: string;
  /** What the file `ca` holds. A running hub has it at hand, so that no message waits for a disk. */
  authority?: string;
}

export const authorityOf = ({ ca, authority }: Reach) => authority ?? (ca ? readAuthority(ca) : undefined);
