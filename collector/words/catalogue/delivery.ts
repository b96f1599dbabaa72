import type { Catalogue, Words } from '../words.ts';

/** Why a recipient, the outside monitor or InfluxDB did not take what was sent. */
export const DELIVERY = {
  sender_mail_failed: (address: string, cause: Words) => ({
    en: `mail to ${address} failed: ${cause.en}`,
    ru: `письмо на ${address} не отправлено: ${cause.ru}`,
  }),
  sender_telegram_answered: (answer: string) => ({
    en: `Telegram answered: ${answer}`,
    ru: `Telegram ответил: ${answer}`,
  }),
  sender_telegram_unreachable: (cause: Words) => ({
    en: `Telegram cannot be reached: ${cause.en}`,
    ru: `нет связи с Telegram: ${cause.ru}`,
  }),
  sender_sms_answered: (number: string, status: number, reply: string) => ({
    en: `the gateway did not take the SMS to ${number}; it answered ${status}${reply && `: ${reply}`}`,
    ru: `шлюз не принял СМС на номер ${number}; он ответил кодом ${status}${reply && `: ${reply}`}`,
  }),
  sender_sms_unreachable: (cause: Words) => ({
    en: `the SMS gateway cannot be reached: ${cause.en}`,
    ru: `нет связи со шлюзом СМС: ${cause.ru}`,
  }),
  sender_webhook_answered: (status: string) => ({
    en: `the webhook answered ${status}`,
    ru: `вебхук ответил ${status}`,
  }),
  proxy_failed: (proxy: string, cause: Words) => ({
    en: `the proxy ${proxy} failed: ${cause.en}`,
    ru: `сбой прокси-сервера ${proxy}: ${cause.ru}`,
  }),
  proxy_answered: (status: number) => ({
    en: `it answered ${status}${status === 407 ? ', so it wants another user or password' : ''}`,
    ru: `он ответил кодом ${status}${status === 407 ? ', нужны другие имя и пароль' : ''}`,
  }),
  proxy_variable_invalid: () => ({
    en: "the environment's proxy variable does not hold the address of a proxy",
    ru: 'в переменной окружения неверно записан адрес прокси-сервера',
  }),
  heartbeat_monitor_answered: (status: number) => ({
    en: `the monitor answered ${status}`,
    ru: `внешний монитор ответил кодом ${status}`,
  }),
  influx_client_answered: (status: number, detail: string) => ({
    en: `it answered ${status}: ${detail}`,
    ru: `сервер ответил кодом ${status}: ${detail}`,
  }),
} satisfies Catalogue;
