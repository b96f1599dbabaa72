/** Longer than the rig's timeout, as when a gateway holds a request back. */
const LATE_BY = 1200;
const OF_REPLIES = { 'reply lost': { lost: true }, 'reply damaged': { flipBit: 27 } };

/**
 * Spoils frames on a rig's serial line. `faults` has, by the number of the request from 0, one of "request lost",
 * "request damaged", "request late", "reply lost" and "reply damaged". Returns the list that the requests go into.
 */
export function spoilFrames({ line, clock }, faults) {
  const requests = [];
  const attach = line.attach.bind(line);
  line.attach = (write) => {
    let arrivesAt = 0;
    return (frame) => {
      const fault = faults[requests.push(frame) - 1];
      if (fault === 'request lost') return;
      const bytes = Buffer.from(frame);
      if (fault === 'request damaged') bytes[bytes.length - 3] ^= 0x10;
      const deliver = () => {
        line.mishap = () => OF_REPLIES[fault];
        // A device drops what is left of a damaged frame at the next silence, so each frame is received afresh.
        attach(write)(bytes);
      };
      // Those that follow a late request queue behind it.
      arrivesAt = Math.max(arrivesAt, clock.now() + (fault === 'request late' ? LATE_BY : 0));
      if (arrivesAt > clock.now()) void clock.sleepUntil(arrivesAt).then(deliver);
      else deliver();
    };
  };
  return { requests };
}
