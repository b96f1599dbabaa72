/** Wildcards, and what a broker may refuse in a topic. The per cent sign is there so that no two names come out alike. */
const UNFIT = /[%+#\p{Cc}\p{Noncharacter_Code_Point}]/gu;

const escaped = (name: string) => name.replace(UNFIT, encodeURIComponent);

/** Every site has a level of its own under the prefix, so that one wildcard follows them all. */
export function topicsOf(prefix: string, site = 'default') {
  const root = `${prefix}/${escaped(site)}`;
  return {
    root,
    status: `${root}/status`,
    site: `${root}/site`,
    events: `${root}/events`,
    tank: (id: string) => `${root}/tanks/${escaped(id)}`,
    alarm: (id: string) => `${root}/alarms/${escaped(id)}`,
    tanksAndAlarms: [`${root}/tanks/+`, `${root}/alarms/#`],
  };
}

export type Topics = ReturnType<typeof topicsOf>;
