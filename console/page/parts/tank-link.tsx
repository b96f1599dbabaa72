import { useSetting } from '../context.ts';
import { linkToTank } from '../places.ts';

/** A tank by its name, leading to its page. Where plain text is wanted, `format.tank(id)` gives the name. */
export function TankLink({ id }: { id: string }) {
  return (
    <a class="tank-name" href={linkToTank(id)}>
      {useSetting().format.tank(id)}
    </a>
  );
}
