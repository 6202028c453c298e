import { PUBLIC_PREFIX } from '../context/names.js';
import type { Value } from '../secret.js';
import { lineBefore, textAround } from '../text.js';

const FIREBASE =
  /firebase|authDomain|messagingSenderId|mobilesdk_app_id|GCM_SENDER_ID|"current_key"/i;
const BILLED_API = /gemini|genai|generative|maps|places|geocod|translat|vision|youtube|server/i;

/** The key of a Firebase app or of a map in a page ships to every browser. Others look the same. */
export function isGoogleBrowserKey(text: string, key: Value): boolean {
  if (!key.value.startsWith('AIza')) return false;
  const line = lineBefore(text, key.start, 160);
  if (PUBLIC_PREFIX.test(line) && line.includes('MAP')) return true;
  if (BILLED_API.test(line)) return false;
  const around = textAround(text, key, 400);
  return FIREBASE.test(around) || (/project_?id/i.test(around) && /app_?id/i.test(around));
}
