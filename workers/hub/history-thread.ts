/** The thread that writes the history. Its commits wait for the disk, for seconds on a busy one, and no alarm may. */
import { serve } from '../../collector/platform/thread.ts';
import { HistoryStore } from '../../collector/storage/history/store.ts';
import { NewerStoreError } from '../../collector/storage/migrate.ts';
import { type PackedJob, unpackJob } from './history-jobs.ts';

let store: HistoryStore | undefined;

/** Every call names the file, as it may be the first that a restarted thread gets. */
const onStore =
  <Values extends unknown[], Result>(work: (store: HistoryStore, ...values: Values) => Result) =>
  (file: string, ...values: Values) => {
    store ??= new HistoryStore(file);
    return work(store, ...values);
  };

type ValuesOf<Name extends 'keepUp' | 'markPublished'> = Parameters<HistoryStore[Name]>;

const service = {
  /** Returns the refusal of a newer format. */
  inspect: onStore(({ file }) => {
    try {
      file.inspectAtStart();
    } catch (error) {
      if (error instanceof NewerStoreError) return error.message;
    }
    return undefined;
  }),
  store: onStore((history, jobs: PackedJob[]) => history.store(...jobs.map(unpackJob))),
  keepUp: onStore((history, ...values: ValuesOf<'keepUp'>) => history.keepUp(...values)),
  markPublished: onStore((history, ...values: ValuesOf<'markPublished'>) => history.markPublished(...values)),
  settle: onStore((history) => history.settle()),
  maintain: onStore((history) => history.maintain()),
  recall: onStore((history) => history.recall()),
  close: () => store?.close(),
};

export type HistoryService = typeof service;

serve(service);
