'use strict';
// Reads one line with the released Node SDK.

const { Editor } = require('../../released/node');

new Editor({ history: null }).readline('ready> ').then((line) => console.log(line));
