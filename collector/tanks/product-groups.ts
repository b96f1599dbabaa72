import type { Group } from '../records/accounts.ts';
import type { Standard } from './correction/correction.ts';
import type { TankConfig } from './settings.ts';

/** Matches an abbreviation only where no letter touches it. */
const alone = (...names: string[]) => String.raw`(?<!\p{L})(?:${names.join('|')})(?!\p{L})`;
const anyOf = (...patterns: string[]) => new RegExp(patterns.join('|'), 'iu');

/** The first that fits counts: diesel exhaust fluid is no diesel, and petrol with ethanol is petrol. */
const NAMES: [Group, RegExp][] = [
  [
    'lpg',
    anyOf(
      'lpg|propane|butane|propylene(?!.?glycol)|autogas|суг|пропан(?!ол)|бутан(?!ол)|пропилен(?!.?гликол)|шфлу|сжиженн.*(углевод|нефт)',
      alone('ngl', 'с?пбт', 'пба', 'па', 'пт', 'бт', 's?pbt', 'pba'),
    ),
  ],
  ['water', anyOf('water|antifreeze|вода|тосол')],
  [
    'other',
    anyOf(
      'ad.?blue|exhaust fluid|urea|glycol|acid|vegetable|sunflower|rapeseed|palm|soy|biodiesel|ammonia',
      'адблю|мочевин|карбамид|гликол|антифриз|кислота|растительн|подсолнечн|рапсов|пальмов|соев|биодизел|аммиак',
      alone('def', 'aus.?32', 'fame', 'b100', 'e85', 'e100', 'lng', 'спг', 'кас'),
    ),
  ],
  ['crude', anyOf('crude|нефть')],
  ['lubricant', anyOf('lubric|масло|(motor|engine|hydraulic|gear|base|lube|turbine|transformer).?oil')],
  [
    'refined',
    anyOf(
      'diesel|petrol|gasoline|unleaded|kerosene|naphtha|fuel|gas.?oil|heating.?oil|avgas|mazut|white.?spirit',
      'дизел|дизтоп|соляр|бензин|керосин|нафта|топлив|мазут|газойл|нефрас|нефтепродукт|уайт.?спирит',
      alone('[aа][iи]?.?\\d{2,3}', 'ron', 'jet', 'dt', 'ulsd', '[hl]fo', 'm[gd]o', 'e5', 'e10', 'b7'),
      alone('дт[лзаеф]?', 'тс', 'ts', 'рт', 'смт', 'тсм', 'м.?(40|100)'),
    ),
  ],
  [
    'other',
    anyOf(
      'anol|alcohol|acetone|toluene|xylene|benzene|solvent|bitumen|asphalt',
      'анол|спирт|ацетон|толуол|ксилол|бензол|растворител|битум',
      alone('[me]tbe', '[мэ]тбэ'),
    ),
  ],
];

/** Asked at every poll, and a site has few products. */
const groupsByName = new Map<string, Group | undefined>();

/** Undefined for a name that says nothing. */
export function groupNamedBy(product: string): Group | undefined {
  if (!groupsByName.has(product)) groupsByName.set(product, NAMES.find(([, names]) => names.test(product))?.[0]);
  return groupsByName.get(product);
}

type Filled = Pick<TankConfig, 'product' | 'productGroup'>;

/** Unless it is given, the group follows the product's name. */
export const groupOf = ({ productGroup, product = '' }: Filled): Group =>
  productGroup ?? groupNamedBy(product) ?? 'refined';

/** The standard that gives its density at another temperature, if any does. */
export function standardOf(tank: Filled & Pick<TankConfig, 'correction'>): Standard | undefined {
  const group = groupOf(tank);
  if (group === 'water' || group === 'other') return undefined;
  return group === 'lpg' ? 'API-11.2.4' : tank.correction;
}
