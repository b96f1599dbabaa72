import { useEffect } from 'preact/hooks';

/** Puts the focus on something that is not a control, from where Tab goes on. */
export function focusOn(element: HTMLElement): void {
  if (element.tabIndex < 0) element.tabIndex = -1;
  element.focus({ preventScroll: true });
}

/**
 * A live update may move, disable or remove the control that has the focus, and the browser then drops the focus. This
 * gives it back, or else to the nearest thing around the control that is still there.
 */
export function useKeptFocus(): void {
  useEffect(() => {
    /** The focused element, and all that is around it. */
    let path: HTMLElement[] = [];
    const ended = new AbortController();
    const note = (event: Event) => {
      path = event.type === 'focusin' ? event.composedPath().filter((one) => one instanceof HTMLElement) : [];
    };
    for (const type of ['focusin', 'pointerdown']) addEventListener(type, note, ended);
    const observer = new MutationObserver(() => {
      const nearest = document.activeElement === document.body && path.find((element) => element.isConnected);
      if (nearest && !nearest.matches(':disabled')) focusOn(nearest);
    });
    observer.observe(document.body, { subtree: true, childList: true, attributeFilter: ['disabled'] });
    return () => {
      ended.abort();
      observer.disconnect();
    };
  }, []);
}
