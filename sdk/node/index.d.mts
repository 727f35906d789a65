import * as editd from './index.js';

export * from './index.js';
export default editd;
