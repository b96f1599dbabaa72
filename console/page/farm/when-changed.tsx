import { Component, type ComponentChildren } from 'preact';
import type { Shown } from './listing.ts';

interface Props {
  tank: Shown;
  /** Whatever else the drawing depends on. */
  cue?: unknown;
  children(): ComponentChildren;
}

/** An update brings only the tanks that have changed, but every alarm afresh. */
const marksOf = ({ tank: { info, view, alarm }, cue }: Props) => [
  info,
  view,
  cue,
  alarm?.status,
  alarm?.priority,
  alarm?.text,
];

/** Draws a tank again only when it has changed, so that an update of a large farm costs little. */
export class WhenChanged extends Component<Props> {
  override shouldComponentUpdate(next: Props): boolean {
    const marks = marksOf(this.props);
    return marksOf(next).some((mark, index) => mark !== marks[index]);
  }

  override render() {
    return this.props.children();
  }
}
