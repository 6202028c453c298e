// `npm run docs`: writes the parts of docs/ that come from the code.
import fs from 'node:fs';
import { generatedFiles } from './pages.js';

for (const [path, text] of await generatedFiles()) fs.writeFileSync(path, text);
