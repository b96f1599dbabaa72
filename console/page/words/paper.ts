export const en = {
  paper: {
    print: 'Print',
    unnamedSite: 'Site:',
    blanks: ['position', 'signature', 'name'],
    printed: (time: string, offset: string) => `Printed ${time}. Times are the site's, UTC${offset}.`,
  },
};

export const ru: typeof en = {
  paper: {
    print: 'Печать',
    unnamedSite: 'Объект:',
    blanks: ['должность', 'подпись', 'расшифровка подписи'],
    printed: (time, offset) => `Напечатано ${time}. Время местное (${offset} к всемирному).`,
  },
};
