import type { Phrase } from '../words/phrase.ts';

/**
 * An alarm is worded with the site file's product, by a worker too. This names the one in force instead, and gives back
 * the very same phrase if that changes nothing.
 */
export function withProducts(told: Phrase, productOf: (tank: string) => string | undefined): Phrase {
  const renamed = (value: unknown): unknown => {
    if (Array.isArray(value)) {
      const parts = value.map(renamed);
      return parts.every((part, index) => part === value[index]) ? value : parts;
    }
    return isPhrase(value) ? withProducts(value, productOf) : value;
  };
  if (told.code !== 'tank') {
    const values = renamed(told.values) as unknown[];
    return values === told.values ? told : { ...told, values };
  }
  const [id, named] = told.values as [string, string?];
  const product = productOf(id);
  return product === undefined || product === named ? told : { ...told, values: [id, product] };
}

const isPhrase = (value: unknown): value is Phrase => typeof value === 'object' && value !== null && 'code' in value;
