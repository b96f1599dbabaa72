/** Decides whether a connection goes through a proxy. */
import { BlockList, isIP } from 'node:net';
import type { TlsSettings } from './authorities.ts';
import type { Endpoint } from './sockets.ts';

export const PROXY_SCHEMES = ['http', 'https', 'socks5', 'socks5h', 'socks4', 'socks4a'];
/** In place of a proxy's address. */
export const DIRECT = 'none';

export interface Destination extends Endpoint {
  tls?: TlsSettings;
  /** A proxy's address, or `DIRECT`. If it is given, no other route is tried. */
  proxy?: string;
  isHttp?: boolean;
  /** A call to the outside world tries the environment's proxy first. Anything else tries it last. */
  prefersProxy?: boolean;
}

const LOOPBACK = 'localhost 127.0.0.0/8 0.0.0.0 ::1 ::';
const OWN_NETWORK =
  '10.0.0.0/8 172.16.0.0/12 192.168.0.0/16 169.254.0.0/16 100.64.0.0/10 fc00::/7 fe80::/10 local lan internal home.arpa';

const variable = (name: string) => (process.env[name.toLowerCase()] || process.env[name])?.trim();

/**
 * The proxies to try, in order, with `DIRECT` for none. A variable may have been set for another program's sake, so its
 * proxy is never the only route.
 */
export function routesTo(destination: Destination): string[] {
  const { host, tls, proxy, isHttp, prefersProxy } = destination;
  if (proxy) return [proxy];
  const names = isHttp ? [tls ? 'HTTPS_PROXY' : 'HTTP_PROXY', 'ALL_PROXY'] : ['ALL_PROXY', 'HTTPS_PROXY'];
  const given = names.map(variable).find(Boolean);
  if (!given || isListed(destination, `${LOOPBACK} ${variable('NO_PROXY') ?? ''}`)) return [DIRECT];
  const address = given.includes('://') ? given : `http://${given}`;
  const isNear = !/[.:]/.test(host) || isListed(destination, OWN_NETWORK);
  return prefersProxy && !isNear ? [address, DIRECT] : [DIRECT, address];
}

/** The list holds `*`, domains, addresses and networks, with commas or spaces between them. */
function isListed({ host, port }: Endpoint, list: string): boolean {
  const name = host.toLowerCase().replace(/\.$/, '');
  return list
    .toLowerCase()
    .split(/[\s,;]+/)
    .some((entry) => {
      const [, pattern = entry, onlyPort = port] =
        /^\[(.+)\](?::(\d+))?$/.exec(entry) ?? /^([^:]+):(\d+)$/.exec(entry) ?? [];
      if (!pattern || Number(onlyPort) !== port) return false;
      if (pattern === '*') return true;
      return isIP(name) ? isWithin(name, pattern) : `.${name}`.endsWith(`.${pattern.replace(/^\*?\.|\.$/g, '')}`);
    });
}

function isWithin(address: string, network: string): boolean {
  const familyOf = (text: string) => (isIP(text) === 6 ? 'ipv6' : 'ipv4');
  const [start = '', bits] = network.split('/');
  const longest = isIP(start) === 6 ? 128 : 32;
  if (!isIP(start) || (bits !== undefined && !(/^\d+$/.test(bits) && Number(bits) <= longest))) return false;
  const list = new BlockList();
  list.addSubnet(start, Number(bits ?? longest), familyOf(start));
  return list.check(address, familyOf(address));
}
