// The order and the paths of routes, in Express, Fastify and Nest.
import { test } from 'uvu';
import { CRYPTO, EXPRESS, STORE, STRIPE, addRows } from './verdicts.js';

addRows(test, [
  [
    'Nest: a provider that is injected by its token',
    {
      'src/main.ts': `import { NestFactory } from '@nestjs/core'; async function bootstrap() {
        const app = await NestFactory.create(M, { rawBody: true }); await app.listen(1); } bootstrap();`,
      'src/hmac.ts': `${CRYPTO} export class HmacVerifier { check(b, s) {
        return crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(b).digest('hex')), Buffer.from(s));
        } }`,
      'src/a.module.ts': `import { Module } from '@nestjs/common'; import { HmacVerifier } from './hmac';
        import { A } from './a.controller'; import { VERIFIER } from './port'; @Module({
        controllers: [A], providers: [{ provide: VERIFIER, useClass: HmacVerifier }] }) export class M {}`,
      'src/port.ts': `export const VERIFIER = Symbol('VERIFIER'); export interface Verifier { check(b, s): boolean; }`,
      'src/a.controller.ts': `${STORE} import { Controller, Post, Req, Headers, Inject, UnauthorizedException } from '@nestjs/common';
        import { VERIFIER, Verifier } from './port'; @Controller('gh') export class A {
        constructor(@Inject(VERIFIER) private readonly v: Verifier) {} @Post('webhook') async h(@Req() req, @Headers('x-hub-signature-256') s: string) {
        if (!this.v.check(req.rawBody, s)) throw new UnauthorizedException(); await store.save(req.body); } }`,
    },
    'github verified',
  ],
  [
    'Nest: a login guard lets a public route by',
    {
      'src/main.ts': `import { NestFactory } from '@nestjs/core'; async function bootstrap() {
        const app = await NestFactory.create(M); await app.listen(1); } bootstrap();`,
      'src/guard.ts': `import { AuthGuard } from '@nestjs/passport'; import { Reflector } from '@nestjs/core';
        export class JwtGuard extends AuthGuard('jwt') { constructor(private r: Reflector) { super();
        } canActivate(c) { if (this.r.get('isPublic', c.getHandler())) return true;
        return super.canActivate(c); } }`,
      'src/a.controller.ts': `${STORE} import { Controller, Post, Body, SetMetadata, UseGuards } from '@nestjs/common';
        import { JwtGuard } from './guard'; const Public = () => SetMetadata('isPublic', true);
        @UseGuards(JwtGuard) @Controller('pay') export class A {
        @Public() @Post('webhook') async h(@Body() b) { if (b.type === 'invoice.paid') await store.save(b);
        } }`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    "Nest: metadata turns the guard's check on",
    {
      'src/main.ts': `import { NestFactory } from '@nestjs/core'; async function bootstrap() {
        const app = await NestFactory.create(M, { rawBody: true }); await app.listen(1); } bootstrap();`,
      'src/guard.ts': `${CRYPTO} import { Reflector } from '@nestjs/core'; export class G {
        constructor(private r: Reflector) {} canActivate(c) {
        const name = this.r.get('signedBy', c.getHandler()); if (!name) return true;
        const req = c.switchToHttp().getRequest();
        return crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(req.rawBody).digest('hex')), Buffer.from(req.headers['x-hub-signature-256']));
        } }`,
      'src/a.controller.ts': `${STORE} import { Controller, Post, Body, SetMetadata, UseGuards } from '@nestjs/common';
        import { G } from './guard'; @UseGuards(G) @Controller('gh') export class A {
        @SetMetadata('signedBy', 'github') @Post('webhook') async h(@Body() b) { await store.save(b); } }`,
    },
    'github verified',
  ],
  [
    'Nest: useBodyParser keeps the bytes',
    {
      'src/main.ts': `import { NestFactory } from '@nestjs/core'; async function bootstrap() {
        const app = await NestFactory.create(M, { bodyParser: false }); app.useBodyParser('json', {
        verify: (req, res, buf) => { req.rawBody = buf; } }); await app.listen(1); } bootstrap();`,
      'src/a.controller.ts': `${STRIPE} import { Controller, Post, Req } from '@nestjs/common'; @Controller('pay') export class A {
        @Post('webhook') async h(@Req() req) {
        await store.save(stripe.webhooks.constructEvent(req.rawBody, req.headers['stripe-signature'], process.env.WH_SECRET));
        } }`,
    },
    'stripe verified',
  ],
  [
    "Nest: the adapter's Express application",
    {
      'src/main.ts': `import { NestFactory } from '@nestjs/core';
        import { ExpressAdapter } from '@nestjs/platform-express'; import express from 'express';
        async function bootstrap() { const server = express(); server.use('/pay/webhook', express.raw({
        type: '*/*' })); const app = await NestFactory.create(M, new ExpressAdapter(server));
        await app.listen(1); } bootstrap();`,
      'src/a.controller.ts': `${STRIPE} import { Controller, Post, Req } from '@nestjs/common'; @Controller('pay') export class A {
        @Post('webhook') async h(@Req() req) {
        await store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        } }`,
    },
    'stripe verified',
  ],
  [
    'Nest: a parser on the versioned path',
    {
      'src/main.ts': `import { NestFactory } from '@nestjs/core'; import { VersioningType } from '@nestjs/common'; import {
        raw } from 'express'; async function bootstrap() { const app = await NestFactory.create(M);
        app.setGlobalPrefix('api'); app.enableVersioning({ type: VersioningType.URI, defaultVersion: '1' });
        app.use('/api/v1/pay/webhook', raw({ type: '*/*' })); await app.listen(1); } bootstrap();`,
      'src/a.controller.ts': `${STRIPE} import { Controller, Post, Req } from '@nestjs/common'; @Controller('pay') export class A {
        @Post('webhook') async h(@Req() req) {
        await store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        } }`,
    },
    'stripe verified',
  ],
  [
    'Nest: a prefix from a setting',
    {
      'src/main.ts': `import { NestFactory } from '@nestjs/core'; import { raw } from 'express';
        async function bootstrap() { const app = await NestFactory.create(M);
        app.setGlobalPrefix(process.env.API_PREFIX || 'api'); app.use('/api/pay/webhook', raw({
        type: '*/*' })); await app.listen(1); } bootstrap();`,
      'src/a.controller.ts': `${STRIPE} import { Controller, Post, Req } from '@nestjs/common'; @Controller('pay') export class A {
        @Post('webhook') async h(@Req() req) {
        await store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        } }`,
    },
    'stripe verified',
  ],
  [
    'Express: a prefix from a setting',
    {
      'app.js': `${EXPRESS}${STRIPE} const P = process.env.API_PREFIX || '/api'; const r = express.Router();
        r.post('/webhook', (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        }); app.use('/api/pay/webhook', express.raw({ type: '*/*' })); app.use(express.json());
        app.use(\`\${P}/pay\`, r);`,
    },
    'stripe verified',
  ],
  [
    'Express: a pattern keeps the parser off',
    {
      'app.js': `${EXPRESS}${STRIPE} app.use((req, res, next) => (/\\/webhook$/.test(req.path) ? next() : express.json()(req, res, next)));
        app.post('/webhook', express.raw({ type: '*/*' }), (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        });`,
    },
    'stripe verified',
  ],
  [
    'Express: a parser that is mounted on a pattern',
    {
      'app.js': `${EXPRESS}${STRIPE} app.use(/^\\/(?!webhook).*/, express.json()); app.post('/webhook', express.raw({
        type: '*/*' }), (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        });`,
    },
    'stripe verified',
  ],
  [
    'Express: the first of two routes answers',
    {
      'app.js': `${EXPRESS}${STRIPE} const h = (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        res.end(); }; const r = express.Router(); r.post('/webhook', h);
        app.post('/api/pay/webhook', express.raw({ type: '*/*' }), h); app.use(express.json());
        app.use('/api/pay', r);`,
    },
    'stripe verified',
  ],
  [
    'Express: a route that is only a parser',
    {
      'app.js': `${EXPRESS}${STRIPE} const r = express.Router(); r.post('/webhook', (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        res.end(); }); app.post('/api/webhook', express.raw({ type: '*/*' })); app.use(express.json());
        app.use('/api', r);`,
    },
    'stripe verified',
  ],
  [
    'Express: a guard on a wildcard route',
    {
      'app.js': `${EXPRESS}${CRYPTO} app.use( express.json({ verify: (q, s, b) => { q.rawBody = b; } }) );
        app.all('/hooks/*', (req, res, next) => {
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(req.rawBody).digest('hex')), Buffer.from(req.get('x-hub-signature-256')))) return res.sendStatus(401);
        next(); }); app.post('/hooks/push', (req, res) => {
        store.save(req.body.head_commit, req.get('x-github-event')); res.end(); });`,
    },
    'github verified',
  ],
  [
    "Fastify: autoload's hooks",
    {
      'app.js': `import AutoLoad from '@fastify/autoload'; import Fastify from 'fastify'; import path from 'path';
        const f = Fastify(); f.register(import('fastify-raw-body')); f.register(AutoLoad, {
        dir: path.join(import.meta.dirname, 'routes'), autoHooks: true });`,
      'routes/hooks/autohooks.js': `${CRYPTO} export default async function (fastify) { fastify.addHook('preHandler', async (req, reply) => {
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(req.rawBody).digest('hex')), Buffer.from(req.headers['x-hub-signature-256']))) return reply.code(401).send();
        }); }`,
      'routes/hooks/index.js': `${STORE} export default async function (fastify) { fastify.post('/push', async (req) => {
        await store.save(req.body, req.headers['x-github-event']); }); }`,
    },
    'github verified',
  ],
  [
    'a pattern that could take long is not run',
    {
      'app.js': `${EXPRESS}${STRIPE} app.use((req, res, next) => (/^(.*a*)*z$/.test(req.path) ? next() : express.json()(req, res, next)));
        app.post('/aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa', (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        });`,
    },
    'stripe not-verified express-middleware-ordering:high',
  ],
  [
    'Express: a class is given its routes',
    {
      'src/server.ts': `import App from './app'; import Pay from './pay.route'; new App([new Pay()]).listen();`,
      'src/app.ts': `import express from 'express'; export default class App { public app: express.Application;
        constructor(routes) { this.app = express(); this.mw();
        routes.forEach((r) => this.app.use('/', r.router)); } mw() { this.app.use(express.json());
        } listen() { this.app.listen(1); } }`,
      'src/pay.route.ts': `${STRIPE} import { Router } from 'express'; export default class Pay { path = '/pay'; router = Router();
        constructor() { this.router.post(\`\${this.path}/webhook\`, this.h); } h = async (req, res) => {
        await store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        }; }`,
    },
    'stripe not-verified express-middleware-ordering:high',
  ],
  [
    'Express: routes are mounted when the database is ready',
    {
      'index.js': `const express = require('express'); const mongoose = require('mongoose'); const app = express();
        app.use(express.json()); mongoose.connect('x', (err) => { app.use('/api', require('./r')); });`,
      'r.js': `const r = require('express').Router(); const store = require('store');
        const stripe = require('stripe')('k'); r.post('/webhook', (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        }); module.exports = r;`,
    },
    'stripe not-verified express-middleware-ordering:high',
  ],
  [
    'Express: no mount is found, and nothing keeps the bytes',
    {
      'package.json': `{ "_moduleAliases": { "@routes": "src/routes" } }`,
      'src/index.js': `const express = require('express'); const app = express(); app.use(express.json());
        app.use('/api', require('@routes/r'));`,
      'src/routes/r.js': `const r = require('express').Router(); const store = require('store');
        const stripe = require('stripe')('k'); r.post('/webhook', (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        }); module.exports = r;`,
    },
    'stripe manual-review',
  ],
  [
    "Express: the application's name for the environment",
    {
      'a.js': `${EXPRESS}${STRIPE} app.post('/hook', express.raw({ type: '*/*' }), (req, res) => {
        store.save(app.get('env') === 'development' ? JSON.parse(req.body) : stripe.webhooks.constructEvent(req.body, req.get('stripe-signature'), process.env.WH_SECRET));
        });`,
    },
    'stripe verified verification-bypass:medium',
  ],
  [
    "Express: a router's middleware sees the path below its mount",
    {
      'a.js': `${EXPRESS}${STRIPE} const r = express.Router();
        r.use((req, res, next) => (req.path === '/webhook' ? next() : express.json()(req, res, next)));
        r.post('/webhook', express.raw({ type: '*/*' }), (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.body, req.get('stripe-signature'), process.env.WH_SECRET));
        }); app.use('/api/pay', r);`,
    },
    'stripe verified',
  ],
  [
    'Express: a parser on a path that is not known',
    {
      'a.js': `${EXPRESS}${STRIPE} import cfg from 'x'; app.use(cfg.apiPrefix, express.json()); app.post('/webhook', express.raw({
        type: '*/*' }), (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.body, req.get('stripe-signature'), process.env.WH_SECRET));
        });`,
    },
    'stripe verified',
  ],
  [
    'Nest: a guard that is a mixin',
    {
      'main.ts': `import { NestFactory } from '@nestjs/core'; NestFactory.create(M, { rawBody: true });`,
      'a.ts': `${CRYPTO} import { Controller, Post, Req, UseGuards, mixin } from '@nestjs/common'; function Signed(name) {
        class G { canActivate(c) { const req = c.switchToHttp().getRequest();
        return crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env[name]).update(req.rawBody).digest('hex')), Buffer.from(req.headers['x-hub-signature-256']));
        } } return mixin(G); } @Controller('gh') export class A {
        @UseGuards(Signed('GH_SECRET')) @Post('webhook') h(@Req() req) { store.save(req.body); } }`,
    },
    'github verified',
  ],
  [
    'Nest: a pipe that checks',
    {
      'main.ts': `import { NestFactory } from '@nestjs/core'; NestFactory.create(M, { rawBody: true });`,
      'a.ts': `${STRIPE} import { Controller, Post, createParamDecorator } from '@nestjs/common';
        const Req2 = createParamDecorator((d, c) => c.switchToHttp().getRequest()); class P {
        transform(req) {
        return stripe.webhooks.constructEvent(req.rawBody, req.headers['stripe-signature'], process.env.WH_SECRET);
        } } @Controller('pay') export class A { @Post('webhook') h(@Req2(P) e) { store.save(e); } }`,
    },
    'stripe verified',
  ],
  [
    'Nest: a script that starts the modules again',
    {
      'src/main.ts': `import { NestFactory } from '@nestjs/core'; async function b() {
        const app = await NestFactory.create(M, { bodyParser: false });
        app.use('/pay', require('express').raw({ type: '*/*' })); } b();`,
      'src/swagger.ts': `import { NestFactory } from '@nestjs/core'; async function b() { await NestFactory.create(M); } b();`,
      'src/a.ts': `${STRIPE} import { Controller, Post, Req } from '@nestjs/common'; @Controller('pay') export class A {
        @Post('webhook') h(@Req() req) {
        store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        } }`,
    },
    'stripe verified',
  ],
  [
    "Nest: Fastify's own parser",
    {
      'src/main.ts': `import { NestFactory } from '@nestjs/core';
        import { FastifyAdapter } from '@nestjs/platform-fastify'; async function b() {
        const app = await NestFactory.create(M, new FastifyAdapter(), { bodyParser: false });
        app .getHttpAdapter() .getInstance() .addContentTypeParser('application/json', {
        parseAs: 'buffer' }, (req, body, done) => { req.rawBody = body; done(null, JSON.parse(body)); });
        } b();`,
      'src/a.ts': `${STRIPE} import { Controller, Post, Req } from '@nestjs/common'; @Controller('pay') export class A {
        @Post('webhook') h(@Req() req) {
        store.save(stripe.webhooks.constructEvent(req.rawBody, req.headers['stripe-signature'], process.env.WH_SECRET));
        } }`,
    },
    'stripe verified',
  ],
  [
    'Nest: a pipe that only validates',
    {
      'a.ts': `${STORE} import { Controller, Post, Body, BadRequestException } from '@nestjs/common'; class Z {
        constructor(private s) {} transform(v) { const r = this.s.safeParse(v);
        if (!r.success) throw new BadRequestException(); return r.data; } } import s from 'schema';
        @Controller('pay') export class A { @Post('webhook') h(@Body(new Z(s)) b) {
        if (b.type === 'invoice.paid') store.save(b); } }`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    "an SDK's guard after the handler",
    {
      'a.js': `${EXPRESS}${STORE} import twilio from 'twilio';
        app.post('/sms', (req, res) => store.save(req.body.From, req.body.Body), twilio.webhook());`,
    },
    'twilio not-verified unreachable-verification:critical',
  ],
  [
    "Express: prefixes from the names of a folder's files",
    {
      'a.js': `const express = require('express'), fs = require('fs'), path = require('path');
        const app = express(); app.use('/pay', express.raw({ type: '*/*' })); app.use(express.json());
        for (const file of fs.readdirSync(path.join(__dirname, 'routes'))) app.use('/' + path.basename(file, path.extname(file)), require(path.join(__dirname, 'routes', file)));`,
      'routes/pay.js': `const r = require('express').Router(); const store = require('store');
        const stripe = require('stripe')('k'); r.post('/webhook', (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        }); module.exports = r;`,
    },
    'stripe verified',
  ],
]);

test.run();
