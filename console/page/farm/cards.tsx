import { useEffect, useState } from 'preact/hooks';
import { useSetting, useWords } from '../context.ts';
import { Card, Tile } from './card.tsx';
import { byGroup, nameOfGroup, type Shown } from './listing.ts';
import { WhenChanged } from './when-changed.tsx';

/** Above this many tanks, cards give way to tiles. */
const MOST_CARDS = 32;
/** The tiles that fit on a wall screen. Those out of sight need not be laid out. */
const A_SCREEN = 200;

export function Cards({ tanks }: { tanks: Shown[] }) {
  const words = useWords();
  const { site } = useSetting();
  // A vast farm shows its first screen before it draws the rest.
  const [most, drawUpTo] = useState(A_SCREEN);
  useEffect(() => drawUpTo(Number.POSITIVE_INFINITY), []);
  const sections = byGroup(tanks, site);
  const drawn = new Set(sections.flatMap(([, members]) => members).slice(0, most));
  const isDense = tanks.length > MOST_CARDS;
  return sections.map(([group, members]) => (
    <section key={group?.id ?? ''} class={tanks.length > A_SCREEN ? 'park vast' : 'park'}>
      <h2 class={sections.length > 1 || group?.name ? undefined : 'unseen'}>
        {group ? nameOfGroup(group) : sections.length > 1 ? words.otherTanks : words.allTanks}
      </h2>
      <div class={isDense ? 'farm dense' : 'farm'} style={{ '--letters': usualLength(members) }}>
        {members
          .filter((tank) => drawn.has(tank))
          .map((tank) => (
            <WhenChanged key={tank.info.id} tank={tank} cue={isDense}>
              {() => (isDense ? <Tile tank={tank} /> : <Card tank={tank} />)}
            </WhenChanged>
          ))}
      </div>
    </section>
  ));
}

/** Tiles are made wide enough for most names, and the rest wrap. */
const usualLength = (tanks: Shown[]) =>
  tanks.map(({ name }) => name.length).sort((one, other) => one - other)[Math.floor(0.9 * (tanks.length - 1))];
