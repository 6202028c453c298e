// Generates web applications of any size, for the measurement of memory.
import fs from 'node:fs';
import path from 'node:path';
import { emptyRepository } from './corpus.js';

const FILES_IN_A_FOLDER = 100;
const FUNCTIONS_IN_A_FILE = 10;

const folderOf = (index) => `part${Math.floor(index / FILES_IN_A_FOLDER)}`;
const functions = (write) =>
  Array.from({ length: FUNCTIONS_IN_A_FILE }, (_, n) => write(n)).join('\n');

const python = {
  extension: 'py',
  project: { 'requirements.txt': 'flask\n' },
  service: (index) => `import json
import logging

from store import records

${functions(
  (n) => `
def record${n}(event):
    lines = [line for line in event["lines"] if line["amount"] > ${index}]
    logging.info("recording %s lines", len(lines))
    return records.save(${n}, json.dumps(lines))
`,
)}`,
  handler: (index, service, root) => `import hashlib
import hmac
import os

from flask import Flask, abort, request

from ${root}.${folderOf(service)}.File${service} import record0

app = Flask(__name__)


@app.post("/webhooks/github/${index}")
def receive():
    digest = hmac.new(os.environ["HOOK_SECRET"].encode(), request.get_data(), hashlib.sha256)
    if not hmac.compare_digest("sha256=" + digest.hexdigest(), request.headers["X-Hub-Signature-256"]):
        abort(401)
    return record0(request.get_json())
`,
};

const php = {
  extension: 'php',
  project: { 'composer.json': JSON.stringify({ autoload: { 'psr-4': { 'App\\': 'app/' } } }) },
  service: (index) => `<?php
namespace App\\${folderOf(index)};

use Store\\Records;

class File${index}
{${functions(
    (n) => `
    public static function record${n}(array $event): int
    {
        $lines = array_filter($event['lines'], fn ($line) => $line['amount'] > ${index});
        return Records::save(${n}, json_encode($lines));
    }`,
  )}
}
`,
  handler: (index, service) => `<?php
use App\\${folderOf(service)}\\File${service};

$body = file_get_contents('php://input');
$expected = 'sha256=' . hash_hmac('sha256', $body, getenv('HOOK_SECRET_${index}'));
if (!hash_equals($expected, $_SERVER['HTTP_X_HUB_SIGNATURE_256'] ?? '')) {
    http_response_code(401);
    exit;
}
File${service}::record0(json_decode($body, true));
`,
};

/** Every `spacing`th file is a webhook handler that calls the file after it. */
export const APPLICATIONS = {
  Python: { language: python, spacing: 1000 },
  'Python, all in a tier': { language: python, spacing: 1000, root: 'a2_mo_composites' },
  'Python, a tenth handlers': { language: python, spacing: 10 },
  PHP: { language: php, spacing: 1000 },
  'PHP, a tenth handlers': { language: php, spacing: 10 },
};

export function buildApplication({ language, spacing, root = 'app' }, size) {
  const target = emptyRepository('application');
  const files = { ...language.project };
  for (let index = 0; index < size; index++) {
    files[`${root}/${folderOf(index)}/File${index}.${language.extension}`] =
      index % spacing === 0 ? language.handler(index, index + 1, root) : language.service(index);
  }
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(target, name)), { recursive: true });
    fs.writeFileSync(path.join(target, name), text);
  }
  return target;
}
