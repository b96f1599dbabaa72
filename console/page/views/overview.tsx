import { useMemo } from 'preact/hooks';
import { search } from '../../../collector/words/search.ts';
import { useChoices } from '../address.ts';
import { useLive, useWords } from '../context.ts';
import { Cards } from '../farm/cards.tsx';
import { listed, nameOfGroup, worstByTank } from '../farm/listing.ts';
import { TankTable } from '../farm/tank-table.tsx';
import { Amount } from '../parts/amount.tsx';

const LAYOUTS = ['cards', 'table'] as const;
const CHOSEN_LAYOUT = 'tankwatch.overview';

export function Overview() {
  const words = useWords();
  const { site, state } = useLive();
  const [{ text = '', group, sort, view }, choose] = useChoices<'text' | 'group' | 'sort' | 'view'>();
  const layout = LAYOUTS.find((one) => one === (view ?? localStorage.getItem(CHOSEN_LAYOUT))) ?? 'cards';
  const all = useMemo(() => listed(site), [site]);
  const chosenGroup = site.groups.find(({ id }) => id === group);
  const found = useMemo(() => {
    const members = chosenGroup && new Set(chosenGroup.tanks);
    return search(members ? all.filter(({ info }) => members.has(info.id)) : all, text, ({ keys }) => keys());
  }, [all, chosenGroup, text]);
  const views = new Map(state.tanks.map((tank) => [tank.id, tank]));
  const worst = worstByTank(state);
  const tanks = found.map((tank) => ({ ...tank, view: views.get(tank.info.id), alarm: worst.get(tank.info.id) }));

  function layOut(chosen: string) {
    localStorage.setItem(CHOSEN_LAYOUT, chosen);
    choose({ view: chosen });
  }

  const title = <h1 class="unseen">{words.pages.overview}</h1>;
  if (all.length === 0)
    return (
      <>
        {title}
        <p class="quiet">{words.noTanks}</p>
      </>
    );
  return (
    <>
      {title}
      <div class="farm-head">
        <Totals />
        <search class="buttons">
          <input
            type="search"
            placeholder={words.findTank}
            aria-label={words.findTank}
            value={text}
            onInput={({ currentTarget }) => choose({ text: currentTarget.value })}
          />
          {site.groups.some(({ tanks: members }) => members.length < all.length) && (
            <select
              aria-label={words.tankGroup}
              value={chosenGroup?.id ?? ''}
              onInput={({ currentTarget }) => choose({ group: currentTarget.value })}
            >
              <option value="">{words.allGroups}</option>
              {site.groups.map((one) => (
                <option key={one.id} value={one.id}>
                  {nameOfGroup(one)}
                </option>
              ))}
            </select>
          )}
          {LAYOUTS.map((one) => (
            <button key={one} type="button" aria-pressed={one === layout} onClick={() => layOut(one)}>
              {words.layouts[one]}
            </button>
          ))}
        </search>
      </div>
      <p role="status" class="found">
        {tanks.length < all.length && words.tanksFound(tanks.length, all.length)}
      </p>
      {layout === 'cards' ? (
        <Cards tanks={tanks} />
      ) : (
        <TankTable tanks={tanks} sort={sort} sortBy={(chosen) => choose({ sort: chosen })} />
      )}
    </>
  );
}

function Totals() {
  const words = useWords();
  return (
    <section class="totals" aria-label={words.totals}>
      {useLive().state.totals.map(({ product, tanks: count, volume, mass }) => (
        <div key={product} class="panel">
          <b>
            {product ?? words.noProduct} <small>× {count}</small>
          </b>
          <Amount quantity="volume" amount={volume} />
          <Amount quantity="mass" amount={mass} />
        </div>
      ))}
    </section>
  );
}
