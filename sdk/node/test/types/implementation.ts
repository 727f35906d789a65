// The declarations promise nothing that the code lacks.

import type * as declared from 'editd';

import { Invalid } from '../../lib/callbacks';
import { Editor } from '../../lib/editor';
import * as errors from '../../lib/errors';
import { completeFileName } from '../../lib/files';
import { History } from '../../lib/history';
import { tokenize } from '../../lib/tokenize';

export const implementation: typeof declared = { Editor, History, Invalid, tokenize, completeFileName, ...errors };
