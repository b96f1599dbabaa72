import { useEffect, useState } from 'preact/hooks';

const REPEAT_EVERY = 2000;
/** Starting the browser's sound holds the page up, so it waits for the first picture unless it is needed. */
const START_AFTER = 1000;
const NOTES = [880, 660];
const NOTE_SECONDS = 0.25;

function sound(audio: AudioContext): void {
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
  /** The browser's sound, while it lets it play, and null while it does not. */
  const [allowed, setAllowed] = useState<AudioContext | null>();
  const [silenced, setSilenced] = useState<string[]>([]);
  const isSounding = causes.some((cause) => !silenced.includes(cause));
  // A cause that has ended must sound when it comes again.
  if (silenced.some((cause) => !causes.includes(cause)))
    setSilenced(silenced.filter((cause) => causes.includes(cause)));

  const [isStarted, setStarted] = useState(false);
  useEffect(() => {
    const timer = setTimeout(setStarted, isSounding ? 0 : START_AFTER, true);
    return () => clearTimeout(timer);
  }, [isSounding]);

  useEffect(() => {
    if (!isStarted) return undefined;
    const ended = new AbortController();
    const audio = new AudioContext();
    const follow = () => setAllowed(audio.state === 'running' ? audio : null);
    audio.addEventListener('statechange', follow, ended);
    for (const gesture of ['click', 'keydown']) addEventListener(gesture, () => void audio.resume(), ended);
    follow();
    void audio.resume();
    return () => {
      ended.abort();
      void audio.close();
    };
  }, [isStarted]);

  useEffect(() => {
    if (!isSounding || !allowed) return undefined;
    sound(allowed);
    const timer = setInterval(sound, REPEAT_EVERY, allowed);
    return () => clearInterval(timer);
  }, [isSounding, allowed]);

  return { isBarred: allowed === null, isSounding, silence: () => setSilenced(causes) };
}
