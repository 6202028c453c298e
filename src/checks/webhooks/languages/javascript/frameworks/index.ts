import type { Framework } from '../../../engine/run.js';
import { EXPRESS } from './express.js';

export const FRAMEWORKS: readonly Framework[] = [EXPRESS];
