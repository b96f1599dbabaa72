import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** One of the settings that OWASP gives for scrypt, chosen for needing only 32 MB. */
const COST = { N: 2 ** 15, r: 8, p: 3 };
const MOST_MEMORY = 2 ** 28;

/** The cost is kept with the hash, so that it can rise without locking anyone out. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url');
  return ['scrypt', COST.N, COST.r, COST.p, salt, await derive(password, salt, COST)].join('$');
}

/** Without a hash it takes just as long, so the time does not tell which names exist. */
export async function isPassword(password: string, hash: string | undefined): Promise<boolean> {
  const [, N = COST.N, r = COST.r, p = COST.p, salt = '', expected = ''] = hash?.split('$') ?? [];
  const actual = await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) });
  return timingSafeEqual(Buffer.from(digestOf(actual)), Buffer.from(digestOf(expected)));
}

function derive(password: string, salt: string, cost: typeof COST): Promise<string> {
  return new Promise((resolve, reject) =>
    scrypt(password.normalize('NFKC'), salt, 32, { ...cost, maxmem: MOST_MEMORY }, (error, key) =>
      error ? reject(error) : resolve(key.toString('base64url')),
    ),
  );
}

export const newToken = () => `tw_${randomBytes(32).toString('base64url')}`;

/** A token is too long to guess, so a quick hash is enough to keep it off the disk. */
export const digestOf = (token: string) => createHash('sha256').update(token).digest('base64url');
