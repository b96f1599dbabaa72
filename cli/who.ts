import { hostname, userInfo } from 'node:os';

/** The person to record: the system account, which is known, after any name that they gave. */
export function whoIs(name?: string): string {
  const account = `${accountName()}@${hostname()}`;
  return name ? `${name} (${account})` : account;
}

function accountName(): string {
  try {
    return process.env.SUDO_USER ?? userInfo().username;
  } catch {
    // In a container, the user may have a number and no name.
    return `user ${process.getuid?.()}`;
  }
}
