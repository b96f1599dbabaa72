import { useEffect, useState } from 'preact/hooks';

const REPEAT_EVERY = 2000;
const NOTES = [880, 660];
const NOTE_SECONDS = 0.25;

const audio = new AudioContext();

function sound(): void {
  const volume = new GainNode(audio, { gain: 0.15 });
  volume.connect(audio.destination);
  for (const [index, frequency] of NOTES.entries()) {
    const note = new OscillatorNode(audio, { type: 'square', frequency });
    note.connect(volume);
    note.start(audio.currentTime + index * NOTE_SECONDS);
    note.stop(audio.currentTime + (index + 1) * NOTE_SECONDS);
  }
}

/** Sounds while any of `causes` is one that has not been silenced. A browser allows sound only after a click or a key. */
export function useHorn(causes: string[]) {
  const [isAllowed, setAllowed] = useState(audio.state === 'running');
  const [silenced, setSilenced] = useState<string[]>([]);
  const isSounding = causes.some((cause) => !silenced.includes(cause));
  // A cause that has ended must sound when it comes again.
  if (silenced.some((cause) => !causes.includes(cause)))
    setSilenced(silenced.filter((cause) => causes.includes(cause)));

  useEffect(() => {
    const ended = new AbortController();
    const follow = () => setAllowed(audio.state === 'running');
    audio.addEventListener('statechange', follow, ended);
    for (const gesture of ['click', 'keydown']) addEventListener(gesture, () => void audio.resume(), ended);
    void audio.resume().then(follow);
    return () => ended.abort();
  }, []);

  useEffect(() => {
    if (!isSounding || !isAllowed) return undefined;
    sound();
    const timer = setInterval(sound, REPEAT_EVERY);
    return () => clearInterval(timer);
  }, [isSounding, isAllowed]);

  return { isAllowed, isSounding, silence: () => setSilenced(causes) };
}
