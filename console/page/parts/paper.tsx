import type { ComponentChildren } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { useLive, useSetting, useWords } from '../context.ts';

interface PaperProps {
  title: string;
  /** The lines under the title: the period, and what was selected. */
  about: string[];
  /** Who signs, by their part in it. */
  signers: string[];
  isLandscape?: boolean;
  children: ComponentChildren;
}

/** What prints as a document on A4. Give the class `screen-only` to whatever else is on its page. */
export function Paper({ title, about, signers, isLandscape, children }: PaperProps) {
  const words = useWords();
  const { site } = useSetting();
  // At the foot of every sheet, so that a loose one can be placed. A page's margins take their style from the root.
  const running = JSON.stringify(`${title} ${about[0] ?? ''}`);
  useLayoutEffect(() => {
    const { style } = document.documentElement;
    style.setProperty('--running-title', running);
    return () => void style.removeProperty('--running-title');
  }, [running]);
  return (
    <article class={isLandscape ? 'paper landscape' : 'paper'}>
      <div class="paper-head">
        <p class="paper-site print-only">{site.name ?? words.paper.unnamedSite}</p>
        <h2>{title}</h2>
        {about.map((line) => (
          <p key={line} class="quiet">
            {line}
          </p>
        ))}
      </div>
      {children}
      <div class="paper-foot print-only">
        {signers.map((signer) => (
          <div key={signer} class="signature">
            {signer}
            {words.paper.blanks.map((blank) => (
              <small key={blank}>{blank}</small>
            ))}
          </div>
        ))}
        <PrintedAt />
      </div>
    </article>
  );
}

function PrintedAt() {
  const { state, format } = useLive();
  return <p>{useWords().paper.printed(format.dateTime(state.time), format.offset(state.time))}</p>;
}

export function PrintButton() {
  return (
    <button type="button" onClick={() => print()}>
      {useWords().paper.print}
    </button>
  );
}
