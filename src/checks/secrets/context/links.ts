// The ways in which languages and formats tie a value to a name. Each pattern is tried where the
// name ends. They differ little between formats, so every one is tried in every file.

export interface Link {
  pattern: RegExp;
  /** What must come before the name on its line. */
  before?: RegExp;
  /** Without quotes the value would be code or prose. */
  needsQuotes?: true;
}

const QUOTE = String.raw`(?:\\?["'\x60])?`;
const SPACE = String.raw`[ \t]{0,80}`;
const GAP = String.raw`\s{0,200}`;
const TYPE = String.raw`\??: ?[\w&'<>[\].| ]{1,40}?(?= = )|: ?str(?:ing)?(?==)|\[\d{0,4}\]| (?:As )?[sS]tring\b| \{ get;[^}]{0,20}\}`;
const OR_ELSE = String.raw`${GAP}(?:\|\||\?\?|\?:|or\b|\.(?:orElse|getOrElse|unwrap_or)\()${GAP}`;

function sticky(source: string, flags = ''): RegExp {
  return new RegExp(source, `y${flags}`);
}

export const LINKS: Link[] = [
  // ${NAME:-value}
  { pattern: /:[-=]?/y, before: /\$\{$/ },
  // name = value, "name": value, name: Type = value, name => value, **Name:** value, name == value
  {
    pattern: sticky(
      String.raw`${QUOTE}[\]*]{0,2}(?:${TYPE})?${SPACE}(?::=|=>|[=!]==?|[?|]{0,2}=|:(?:\*\*(?= ))?|<-)${SPACE}`,
    ),
  },
  // name: NAME, then value: value. <add key="name" value="value"/>
  {
    pattern: sticky(
      String.raw`${QUOTE},?${GAP}${QUOTE}(?:Parameter|android:)?value${QUOTE}${SPACE}[:=]${SPACE}`,
      'i',
    ),
  },
  // <name>value</name>, <string name="name">value</string>, <key>name</key><string>value</string>
  {
    pattern: sticky(
      String.raw`(?:["']?(?: [\w:]{1,30}="[^"<>]{0,80}"){0,4}>|</(?:key|name)>${GAP}<\w{1,9}>)${GAP}(?:<value>|<!\[CDATA\[)?(?=[^<>]{1,4096}(?:</|\]\]>))`,
    ),
    before: /<[\w:]*$|<[\w:-]+ [^<>]*=["']$|<(?:key|name)>$/,
  },
  // variable "name" { default = "value" }
  { pattern: /" \{[^{}]{0,300}?\bdefault\s{0,80}= /y, before: /variable "$/ },
  // env["NAME"] || "value"
  { pattern: sticky(String.raw`${QUOTE}[\])]?${OR_ELSE}|["']\) \{ `), needsQuotes: true },
  // define("NAME", "value"), getenv("NAME", default="value")
  {
    pattern: sticky(String.raw`${QUOTE} ?,${GAP}(?:default ?[=:] ?)?`),
    before: /(?<!["'],\s?)["':]$/,
    needsQuotes: true,
  },
  // buildConfigField("String", "NAME", "\"value\"") in an Android build
  { pattern: /["'], ?["']/y, before: /["']String["'], ?["']$/, needsQuotes: true },
  // setOption(OPTION_NAME, "value")
  { pattern: /(?<=[A-Z]{3}), ?/y, before: /[(,] ?$/, needsQuotes: true },
  // setName("value"), name.equals("value")
  { pattern: sticky(String.raw`\(${GAP}`), needsQuotes: true },
  // ENV NAME value, #define NAME value, a line of nginx.conf, redis.conf or .netrc
  {
    pattern: sticky(String.raw`[ \t]{1,80}`),
    before:
      /(?:^\s*|(?:\b(?:ENV|ARG|define|set|setx|setenv|SetEnv|export|\w+_header)(?: -\w+)?|\b(?:login|set) \S+)\s+|\bset \S+:)$/,
  },
  // PASSWORD 'value' in SQL, the password is `value`, | Password | value |
  { pattern: / {1,9}(?:is:? )?/y, needsQuotes: true },
  { pattern: / is:? |[`*]{0,2} {1,80}\| {1,80}/y },
];

/** For a flag such as `--password`, and a scheme such as `Bearer`. */
export const SPACE_LINK: Link = { pattern: /[ \t]{1,80}(?!-)|["'], ?(?=["'])/y };

// `env.NAME || `, `getenv("NAME", `, and a call that only wraps its argument.
const LOOKUP = String.raw`[\w.$:?!]{1,80}(?:[([][^\n)\]]{0,80}[)\]])?${OR_ELSE}`;
const LOOKUP_WITH_DEFAULT = String.raw`[\w.:]{0,40}(?:env|get|fetch|config)\w{0,20}\(${GAP}["'][\w.]{1,80}["'],${GAP}(?:default ?[=:] ?)?`;
const WRAPPER = String.raw`(?:new )?(?:[\w.:]{0,40}[.:])?(?:secret(?:str|string|bytes)?|\[\]byte|from|fromhex|unhexlify|\w{0,12}decode|getbytes|some|sensitive|field)\((?:default ?= ?)?`;

/** What may stand between a link and a quoted value. */
export const BEFORE_STRING = sticky(
  String.raw`(?:${LOOKUP}|${LOOKUP_WITH_DEFAULT}|${WRAPPER}|\{${GAP}"[\w-]+(?:\.[\w-]+){1,6}": ?|[([{])?${GAP}(?:- )?`,
  'i',
);

/** The same for one without quotes: a YAML tag, anchor or block, or a variable with a default. */
export const BEFORE_WORD =
  /(?:!!\w{1,9} |&\w{1,40} )?(?:[|>][+-]?\s{1,200}|\s{1,200}- |[\r\n]{1,2} {1,200}(?=\S{1,4096}(?<!:)[\r\n]))?(?:\$\{[\w.]{1,80}:-?(?!\?))?/y;
