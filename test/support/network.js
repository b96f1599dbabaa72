import { execFileSync } from 'node:child_process';
import { onTestFailed, onTestFinished } from 'vitest';
import { Program, until } from './processes.js';

const HUB_ADDRESS = '10.77.0.1';

/** A network namespace. It has no name, so it ends with its processes and can leave nothing behind. */
class Host {
  static async create() {
    const host = new Host();
    host.anchor = new Program('unshare', ['--net', 'sh', '-c', 'ip link set lo up && echo ready && exec sleep 600']);
    onTestFinished(() => host.anchor.killGroup());
    await until(() => host.anchor.stdout.includes('ready'));
    return host;
  }

  ip(command) {
    execFileSync('nsenter', ['--net', '--target', this.anchor.pid, 'ip', ...command.split(' ')]);
  }

  run(...command) {
    const program = new Program('nsenter', ['--net', '--target', this.anchor.pid, ...command]);
    onTestFailed(() => process.stderr.write(program.stderr.slice(-4000)));
    onTestFinished(() => program.killGroup());
    return program;
  }
}

/** The hub's host, with a switch, and hosts that are plugged into it. A cut one loses its packets without a word. */
export async function testNetwork() {
  const hub = await Host.create();
  for (const step of ['link add switch type bridge', `address add ${HUB_ADDRESS}/24 dev switch`, 'link set switch up'])
    hub.ip(step);
  let plugged = 1;
  async function plugIn() {
    const [host, port] = [await Host.create(), `port${++plugged}`];
    hub.ip(`link add ${port} type veth peer name uplink netns ${host.anchor.pid}`);
    host.ip(`address add 10.77.0.${plugged}/24 dev uplink`);
    host.ip('link set uplink up');
    const mend = () => hub.ip(`link set ${port} up master switch`);
    mend();
    return Object.assign(host, { mend, cut: () => hub.ip(`link set ${port} nomaster`) });
  }
  return { hub, hubAddress: HUB_ADDRESS, plugIn };
}
