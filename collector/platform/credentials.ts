import { unescape as percentDecode } from 'node:querystring';

/** Takes the user and password out of an address, which is then safe to show. */
export function splitCredentials(url: string): { address: string; username: string; password: string } {
  const parsed = new URL(url);
  const credentials = { username: percentDecode(parsed.username), password: percentDecode(parsed.password) };
  parsed.username = '';
  parsed.password = '';
  return { address: parsed.href, ...credentials };
}

export function basicAuthorization(username: string, password: string): { authorization?: string } {
  return username ? { authorization: `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}` } : {};
}
