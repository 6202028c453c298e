// Ways of writing Python that are neither work nor a reason to lose track of a handler.
import { test } from 'uvu';
import type { Files } from '../../../support/sandbox.js';
import { addRows } from '../verdicts.js';
import { IS_SIGNED, LATE, REVIEW, UNREACHABLE, VERIFIED, py } from './samples.js';

const GUARD =
  'if not signing.is_signed(request.body, request.headers.get("X-Hub-Signature-256")): return HttpResponse(status=401)';
const WORK = 'store.save(request.headers["X-GitHub-Event"], event)';

const django = (top: string, ...statements: string[]): Files => ({
  'signing.py': IS_SIGNED,
  'shop/views.py': py`
    import hashlib, hmac, json, os, signing, store
    from django.http import HttpResponse
    from django.views.decorators.csrf import csrf_exempt
    ${top}
    @csrf_exempt
    def webhook(request):
        event = json.loads(request.body)
        ${statements.join('\n')}
  `,
});
const beforeCheck = (top: string, statement: string): Files => django(top, statement, GUARD, WORK);

const MAC = 'hmac.new(os.environ["HOOK_SECRET"].encode(), SIGNED, "sha256").hexdigest()';
const byHand = (signed: string, header: string): Files =>
  django(
    '',
    `if hmac.compare_digest(${MAC.replace('SIGNED', signed)}, request.headers["${header}"]): store.save(event)`,
  );

const STRIPE_VIEW = py`
  import os, store, stripe
  from flask import request
  def receive():
      store.save(stripe.Webhook.construct_event(request.data, request.headers["Stripe-Signature"], os.environ["SECRET"]))
`;
const withSetting = (definition: string): Files => ({
  ...django(
    'import stripe\nfrom django.conf import settings',
    'store.save(stripe.Webhook.construct_event(request.body, request.headers["Stripe-Signature"], settings.SECRET))',
  ),
  'site/settings.py': `import os\nINSTALLED_APPS = []\nSECRET = ${definition}`,
});
const SIGNAL = 'from django.dispatch import Signal\narrived = Signal()';

addRows(test, [
  ['making an instance is no work', beforeCheck('import sdk', 'sdk.Client(event["id"])'), VERIFIED],
  [
    'neither is reading a mapping that was built from the event',
    beforeCheck('', '{row["id"]: row for row in event["rows"]}.values()'),
    VERIFIED,
  ],
  [
    'nor is telling the tracer or the context about it',
    beforeCheck(
      'import contextvars, sentry_sdk\ntenant = contextvars.ContextVar("tenant")',
      'tenant.set(event["tenant"]); sentry_sdk.set_tag("tenant", event["tenant"])',
    ),
    VERIFIED,
  ],
  [
    'nor is locking a row',
    beforeCheck('', 'store.Order.objects.select_for_update().get(id=event["id"])'),
    VERIFIED,
  ],
  ['but changing it is', beforeCheck('', 'store.Order.objects.only("id").update(**event)'), LATE],
  [
    'a signal ahead of the check may only announce it',
    django(
      `${SIGNAL}\ndef verify(request):\n    ${GUARD}`,
      'arrived.send(event)',
      'if not verify(request):',
      `    ${WORK}`,
    ),
    REVIEW,
  ],
  [
    'a hash of the body stands for the body',
    byHand('hashlib.sha256(request.body).digest()', 'X-Sig'),
    'generic verified',
  ],
  [
    '`Webhook-Signature` alone names no provider',
    byHand('request.body', 'Webhook-Signature'),
    'generic verified',
  ],
  [
    'an object that is made when it is first used',
    django(
      py`
        from django.utils.functional import SimpleLazyObject
        from slack_bolt.adapter.django import SlackRequestHandler
        bolt = SimpleLazyObject(lambda: SlackRequestHandler(store.app))
      `,
      'return bolt.handle(request)',
    ),
    'slack verified',
  ],
  [
    'a view with no decorator, which a table in another file lists',
    {
      'views.py': STRIPE_VIEW,
      'routes.py':
        'import views\nfrom flask import Flask\nFlask("a").add_url_rule("/in", view_func=views.receive, methods=["POST"])',
    },
    'stripe verified',
  ],
  [
    "a folder that is named after the provider's package",
    { 'apps/__init__.py': '', 'apps/stripe/__init__.py': '', 'apps/stripe/views.py': STRIPE_VIEW },
    'stripe verified',
  ],
  [
    'a package from inside which the program is started',
    {
      'app/__init__.py': '',
      'app/main.py': '',
      'app/signing.py': IS_SIGNED,
      'app/views.py': django('', GUARD, WORK)['shop/views.py'] ?? '',
    },
    VERIFIED,
  ],
  [
    'a check that nothing calls is no handler',
    django(`def signature_ok(request):\n    ${GUARD}`, WORK),
    UNREACHABLE,
  ],
  [
    'cleaning up stands for no work',
    django(
      '',
      'try: good = signing.is_signed(request.body, request.headers["X-Hub-Signature-256"])',
      'finally: store.close()',
      'if not good: return HttpResponse(status=401)',
      'print(request.headers["X-GitHub-Event"])',
    ),
    VERIFIED,
  ],
  [
    'a service from a registry may hold the check',
    django(
      'SERVICES = {}',
      'for service in SERVICES.values(): service.open(request.body, request.headers)',
      WORK,
    ),
    REVIEW,
  ],
  [
    'a second form of the body that is tried after the raw one',
    django(
      '',
      'forms = [request.body, json.dumps(event)]',
      `if any(signing.is_signed(one, request.headers["X-Hub-Signature-256"]) for one in forms): ${WORK}`,
    ),
    VERIFIED,
  ],
  [
    'a signed token in the URL, beside the check of the body',
    beforeCheck(
      '',
      'assert hmac.compare_digest(hmac.new(os.environ["URL_KEY"], b"a", "md5").hexdigest(), request.GET["t"])',
    ),
    VERIFIED,
  ],
  [
    'an HMAC for a provider that signs with a private key',
    byHand('request.body', 'X-Twilio-Email-Event-Webhook-Signature'),
    'sendgrid not-verified wrong-hmac-algorithm:high',
  ],
  [
    'a missing header matches no stored token',
    django(
      '',
      'if request.headers.get("X-Channel-Token") == store.find().state: store.save(event)',
    ),
    'generic verified timing-unsafe-comparison:medium',
  ],
  [
    'a pool of threads runs what it is given',
    beforeCheck('def forward(sent): store.relay(sent.body)', 'store.pool.submit(forward, request)'),
    LATE,
  ],
  [
    "an SDK's decorator on a helper",
    django(
      'import discord_interactions as sdk\n@sdk.verify_key_decorator("key")\ndef answer(event): store.save(event)',
      'answer(event)',
    ),
    'discord verified',
  ],
  [
    'a blank setting is an empty key',
    withSetting('""'),
    'stripe not-verified verification-bypass:high',
  ],
  [
    'so is an empty default',
    withSetting('os.getenv("SECRET", "")'),
    'stripe not-verified verification-bypass:high',
  ],
  [
    'a view set that is named after its webhook',
    {
      'shop/urls.py': py`
        import store
        from rest_framework import routers, viewsets
        class MemberWebhookViewSet(viewsets.ViewSet):
            def create(self, request): store.save(request.data)
        routers.SimpleRouter().register("members", MemberWebhookViewSet)
      `,
    },
    'generic manual-review',
  ],
  [
    'a copy of the form keeps its fields',
    django(
      '',
      'form = {key: str(value) for key, value in request.POST.items()}',
      'store.save(form["MessageSid"], form["CallSid"])',
    ),
    'twilio not-verified missing-signature-verification:critical',
  ],
  [
    'a view that works for its user manages webhooks',
    django('', 'store.save(event, request.user)'),
  ],
  [
    'so does a class that also deletes them',
    {
      'hooks.py':
        'import store\nfrom rest_framework.views import APIView\nclass Webhook(APIView):\n    def post(self, request): store.save(request.data)\n    def delete(self, request): pass',
    },
  ],
  [
    "a route that looks for many senders' signatures is no one sender's",
    django(
      '',
      'store.save(event, [name in request.headers for name in ("X-Hub-Signature", "X-Hub-Signature-256", "X-Signature")])',
    ),
    'generic manual-review',
  ],
  [
    'a class whose name is the only sign',
    {
      'shop/urls.py': py`
        import store
        from django.urls import path
        from rest_framework.views import APIView
        class TelegramWebhook(APIView):
            def post(self, request): store.save(request.data)
        urlpatterns = [path("in/", TelegramWebhook.as_view())]
      `,
    },
    'telegram not-verified missing-signature-verification:critical',
  ],
]);

test.run();
