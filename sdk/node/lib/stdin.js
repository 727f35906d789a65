'use strict';
// Sharing standard input with `process.stdin`.

/** @type {Buffer} */
const NOTHING = Buffer.alloc(0);

/** Stops `process.stdin` from reading until `giveBack`. */
function borrowStdin() {
  const { stdin } = process;
  const wasFlowing = stdin.readableFlowing === true;
  // Node stops reading the descriptor on this event, which `pause()` emits only for a stream that was not paused.
  const stopReading = () => (stdin.readableFlowing ? stdin.pause() : stdin.emit('pause'));
  if (wasFlowing || stdin.readableDidRead || stdin.listenerCount('readable') > 0) stopReading();
  return {
    /** Whether the stream may have read ahead, or be doing so. */
    isUsed: stdin.readableFlowing !== null || stdin.readableDidRead || stdin.readableLength > 0,

    /**
     * Takes what the stream has read and not delivered.
     * @returns {Buffer}
     */
    buffered() {
      if (stdin.readableLength === 0) return NOTHING;
      const chunk = stdin.read();
      stopReading();
      return typeof chunk === 'string' ? Buffer.from(chunk, stdin.readableEncoding ?? 'utf8') : chunk;
    },

    /** @param {Uint8Array} [unread] what the stream delivers first */
    giveBack(unread = NOTHING) {
      if (unread.length > 0 && !stdin.readableEnded) stdin.unshift(Buffer.from(unread));
      if (wasFlowing) stdin.resume();
      else if (stdin.listenerCount('readable') > 0) stdin.read(0);
      else if (stdin.readableFlowing !== null) stopReading();
    },
  };
}

module.exports = { borrowStdin };
