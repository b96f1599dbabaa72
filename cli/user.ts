import { resolve } from 'node:path';
import { loadDataDir } from '../collector/config/load.ts';
import { field } from '../collector/input/fields.ts';
import { suggest } from '../collector/input/suggest.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { UsageError } from '../collector/words/errors.ts';
import { digestOf, hashPassword, newToken } from '../console/access/secrets.ts';
import { type Role, readUsers, type User, writeUsers } from '../console/access/users.ts';
import { print, table } from './output.ts';
import { askPassword } from './password-prompt.ts';

interface Place {
  config?: string;
  dataDir?: string;
}

export async function add(
  typed: string,
  options: Place & { role: Role; token?: boolean; replace?: boolean },
): Promise<void> {
  const file = usersFile(options);
  const name = typed.normalize();
  const problem = field.id().safeParse(name).error?.issues[0]?.message;
  if (problem) throw new UsageError(problem);
  if (!options.replace && readUsers(file)?.some((user) => user.name === name))
    throw new UsageError(`there is a user "${name}" already; --replace gives it a new role and password or token`);
  const token = options.token ? newToken() : undefined;
  const secret = token ? { tokenDigest: digestOf(token) } : { passwordHash: await hashPassword(await askPassword()) };
  const others = (readUsers(file) ?? []).filter((user) => user.name !== name);
  writeUsers(file, [...others, { name, role: options.role, ...secret }]);
  process.stderr.write(
    `${name} is ${options.role === 'operator' ? 'an operator' : 'a viewer'}${token ? '; the token is shown only now' : ''}\n`,
  );
  if (token) await print(`${token}\n`);
}

export async function list(options: Place): Promise<void> {
  const rowOf = ({ name, role, passwordHash }: User) => [name, role, passwordHash ? 'password' : 'token'];
  await print(table(['name', 'role', 'signs in with'], (readUsers(usersFile(options)) ?? []).map(rowOf)));
}

export function remove(name: string, options: Place): void {
  const file = usersFile(options);
  const users = readUsers(file) ?? [];
  const others = users.filter((user) => user.name !== name.normalize());
  const names = users.map((user) => user.name);
  if (others.length === users.length) throw new UsageError(`there is no user "${name}"${suggest(name, names)}`);
  writeUsers(file, others);
  if (others.length === 0)
    process.stderr.write('no user is left, so a console on loopback needs no login, and any other lets nobody in\n');
}

function usersFile({ config, dataDir }: Place): string {
  if (!config === !dataDir) throw new UsageError('give either --config or --data-dir');
  return dataFolder.users(config ? loadDataDir(config) : resolve(dataDir ?? ''));
}
