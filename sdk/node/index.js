'use strict';

const { Invalid } = require('./lib/callbacks');
const { Editor } = require('./lib/editor');
const { AbortError, EditdError, InterruptError, TimeoutError } = require('./lib/errors');
const { completeFileName } = require('./lib/files');
const { History } = require('./lib/history');
const { tokenize } = require('./lib/tokenize');

module.exports = {
  Editor, History, Invalid, tokenize, completeFileName, EditdError, InterruptError, TimeoutError, AbortError,
};
