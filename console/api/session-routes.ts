import { z } from 'zod';
import { route } from './route.ts';
import { sessionView } from './views.ts';

const path = '/api/session';

export const sessionRoutes = [
  route({
    method: 'GET',
    path,
    summary: 'Who is asking',
    needs: 'anyone',
    reply: sessionView,
    answer: ({ site, caller = null }) => ({ caller, language: site.config.site.language }),
  }),
  route({
    method: 'POST',
    path,
    summary: 'Log in, and get a cookie that stands in for a token',
    needs: 'anyone',
    body: z.strictObject({ name: z.string().max(64), password: z.string().max(1024) }),
    reply: sessionView,
    async answer({ site, authenticator, body, request, response }) {
      const { caller, cookie } = await authenticator.logIn(request, body.name, body.password);
      response.setHeader('set-cookie', cookie);
      return { caller, language: site.config.site.language };
    },
  }),
  route({
    method: 'DELETE',
    path,
    summary: 'Log out',
    needs: 'anyone',
    reply: sessionView,
    async answer({ site, authenticator, request, response }) {
      response.setHeader('set-cookie', await authenticator.logOut(request));
      return { caller: null, language: site.config.site.language };
    },
  }),
];
