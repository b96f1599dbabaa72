import { addressOf } from '../ask.ts';
import { useWords } from '../context.ts';

export function Downloads({ path, query }: { path: string; query: Parameters<typeof addressOf>[1] }) {
  const words = useWords();
  return (
    <span class="downloads">
      {words.export}
      {['xlsx', 'csv'].map((format) => (
        <a key={format} href={addressOf(path, { ...query, format, locale: words.language, readable: 'true' })} download>
          {format.toUpperCase()}
        </a>
      ))}
    </span>
  );
}
