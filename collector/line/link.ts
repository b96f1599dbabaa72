export interface LinkEvents {
  data(chunk: Buffer): void;
  /** The connection is gone. May be called more than once. */
  lost(cause: string): void;
}

export interface Connection {
  /** A failure is reported through `lost`. */
  write(bytes: Buffer): void;
  close(): Promise<void>;
}

/** Opens a serial port or a socket. Rejects with an error that names the place and the cause. */
export type Link = (events: LinkEvents) => Promise<Connection>;
