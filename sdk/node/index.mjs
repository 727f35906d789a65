// The same objects as the CommonJS entry, so that `instanceof` holds across the two.
import editd from './index.js';

export const {
  Editor, History, Invalid, tokenize, completeFileName, EditdError, InterruptError, TimeoutError, AbortError,
} = editd;
export default editd;
