// Functions that only compute a value, and are not modelled one by one.
import { callBack } from '../../engine/methods.js';
import { noteEscape } from '../../engine/observe.js';
import { derivedFrom, isSignatureOrigin, originsOf } from '../../engine/origins.js';
import type { Run } from '../../engine/run.js';
import type { Call, Value } from '../../engine/values.js';

/** Built-in functions, and helpers of Laravel and WordPress. */
export const PURE_FUNCTION = new RegExp(
  `^(?:${[
    /(?:str|mb_|array_|ctype_|filter_|preg_|html|url|rawurl|iconv|utf8_|substr|uc|is_|bc|esc_|sanitize_)\w+/,
    /(?:json_(?:last|validate)|ob_|ini_|date_|libxml_|random_|set_|gz(?:de|in|un)|session_sta)\w*/,
    /(?:curl_(?:err|getinfo|close)|openssl_(?:pkey|get|free|x509)|hash_\w*algos|mysqli_(?:connect|num|set))\w*/,
    /substr|lcfirst|explode|range|abs|min|max|round|floor|ceil|pow|intdiv|number_format|chr|crc32|unpack/,
    /chunk_split|wordwrap|nl2br|addslashes|basename|pathinfo|[gs]ettype|get_class|ip2long|inet_pton|key/,
    /(?:method|function|class|file|property)_exists|error_reporting|ignore_user_abort|setlocale|chdir/,
    /fastcgi_finish_request|flush|fclose|flock|u?sleep|uniqid|rand|mt_rand|mktime|sscanf|levenshtein/,
    /similar_text|__|trans|class_basename|(?:public|app)_path|decrypt|e/,
  ]
    .map(({ source }) => source)
    .join('|')})$`,
);

/** One that is given both a signature and the digest that it should be may be comparing them. */
export function compute(run: Run, name: string, call: Call): Value {
  const origins = call.args.map((value) => originsOf(run, value));
  const digest = origins.findIndex((all) => all.some((one) => one.kind === 'digest' && one.key));
  if (digest >= 0 && origins.some((all, index) => index !== digest && all.some(isSignatureOrigin)))
    noteEscape(run, call.at, `the signature goes to ${name}`);
  const result = derivedFrom(run, ...call.args);
  return derivedFrom(run, result, ...callBack(run, call, result));
}
