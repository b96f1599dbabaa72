/** The items of a stream of pages, in runs that share a time. A run may span pages. */
export function* runsByTime<Item extends { time: number }>(pages: Iterable<Item[]>): Generator<[Item, ...Item[]]> {
  let run: [Item, ...Item[]] | undefined;
  for (const page of pages) {
    for (const item of page) {
      if (run?.[0].time === item.time) run.push(item);
      else {
        if (run) yield run;
        run = [item];
      }
    }
  }
  if (run) yield run;
}
