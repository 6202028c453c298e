// Written by scripts/letter-pairs.js.

/**
 * How surprising a letter (the column) is after another (the row), in half bits from a = 0 to
 * z = 25. Row and column 0 are the edge of a word, and 1 to 26 are the letters.
 */
export const LETTER_PAIRS = [
  'zikhiijmlipnkjkjiqihiklkqsq',
  'jtjiiqqkvktogjgtkvhifmmopmr',
  'hhpnpguoxhkofpshpzjjmhxtwky',
  'igslqguwhjsjjrtfrtjmgkuvxor',
  'djpqleqrsgtvnsniqvmkplrtuov',
  'fkoihnlnsorsklgqmoghjqmqkpt',
  'ghsppghtwezvjungxzjllirvulw',
  'dkoqufqmkizwknjktvjkmktvwqt',
  'ffwtteyuohvsomqhswjphmywzou',
  'lkmijjkkwvxqjjeglslihtkwpzm',
  'ihttpdtrtjtqqoojtrreojsnrtr',
  'ekpnndnpqhxxlslknupilmuoxpw',
  'ghnqmfoqufzthtrhpztkkkotyiy',
  'gfkwnestzgwsmlrhgzvlrkwzuqz',
  'fitihhngrjvonqmjpvrhflnszou',
  'jnljjqlnwmrnjieljzfjjjlkrto',
  'hgrrofrtmjzrhssgjvfkikrvvpy',
  'itpqttrtrottrqqqptnttatnrtr',
  'fgrmmenlxhznolmhqvkjimnqxlt',
  'dkwktgouliypoqrkjvqigkprtmu',
  'fhwnrfruifzxnprinzijklyqvkw',
  'lkjkmikmwkqshifrjzghhuswrwr',
  'ifrrvcvltfyxrprisyqrprxsyou',
  'ffrsqgvrhgxrovihpxhitrxnrnt',
  'ekriqhqtqhwwumrofwuoerwwunu',
  'cromsloquktslkilgypjltsnyur',
  'hgppodqpqfspnpkjntsoplqmuko',
];
