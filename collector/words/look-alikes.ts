/** People who type in two alphabets mix the letters that look the same in both. */

const CYRILLIC = 'авеёкмнорстухі';
const LATIN = 'abeekmhopctyxi';

/**
 * What is left of a name without case, spaces, the kind of dash and the alphabet of look-alike letters, so that the
 * Cyrillic `РВС-1` and the Latin `pbc – 1` fold to the same. It is for comparing, never for showing.
 */
export const foldLookAlikes = (text: string) =>
  text
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\s\p{Cf}]/gu, '')
    .replace(/[\p{Pd}−]/gu, '-')
    .replace(/\p{Script=Cyrillic}/gu, (letter) => LATIN[CYRILLIC.indexOf(letter)] ?? letter);
