import { useSetting } from '../context.ts';
import { TankLink } from './tank-link.tsx';

/** An alarm by its meaning, after a link to its tank unless that is the one `known` to the reader. */
export function AlarmName({ id, tank, known }: { id: string; tank?: string; known?: string }) {
  const { format } = useSetting();
  if (!tank || tank === known) return <>{format.alarm(id, known)}</>;
  return (
    <>
      <TankLink id={tank} /> · {format.alarm(id, tank)}
    </>
  );
}
