'use strict';
// Reads one line with editd's Node SDK.

const { Editor } = require('../../../sdk/node');

new Editor({ history: null }).readline('ready> ').then((line) => console.log(line));
