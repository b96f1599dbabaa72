import { readFileSync, rmSync } from 'node:fs';
import { z } from 'zod';
import { replaceFile } from '../../collector/storage/replace-file.ts';

/** Each may do all that the one before it may. */
export const ROLES = ['viewer', 'operator'] as const;
export type Role = (typeof ROLES)[number];

const userSchema = z.object({
  name: z.string(),
  role: z.enum(ROLES),
  passwordHash: z.string().optional(),
  tokenDigest: z.string().optional(),
});
const fileSchema = z.object({ format: z.literal(1), users: z.array(userSchema) });

export type User = z.output<typeof userSchema>;

/** Undefined if there is no such file. One that cannot be read is an error, so that damage never opens the door. */
export function readUsers(file: string): User[] | undefined {
  let text: string;
  try {
    text = readFileSync(file, 'utf8');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') return undefined;
    throw new Error(`${file} cannot be read (${code})`);
  }
  return parseUsers(file, text);
}

export function parseUsers(file: string, text: string): User[] {
  try {
    return fileSchema.parse(JSON.parse(text)).users;
  } catch {
    // A parser's own message would quote the file.
    throw new Error(`${file} is damaged, or from a newer Tankwatch`);
  }
}

export function writeUsers(file: string, users: User[]): void {
  if (users.length > 0) replaceFile(file, `${JSON.stringify({ format: 1, users }, null, 2)}\n`, 'private');
  else rmSync(file, { force: true });
}
