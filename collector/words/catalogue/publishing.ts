/** Why other systems are not getting the site's state. */
import { type Catalogue, inEach, type Words } from '../words.ts';

const PUBLISHERS = {
  modbus: {
    trouble: { en: 'The Modbus server is not serving', ru: 'Сервер Modbus не работает' },
    over: { en: 'The Modbus server is serving again', ru: 'Сервер Modbus снова работает' },
  },
  mqtt: {
    trouble: { en: 'Data is not reaching the MQTT broker', ru: 'Данные не доходят до брокера MQTT' },
    over: { en: 'Data is reaching the MQTT broker again', ru: 'Данные снова доходят до брокера MQTT' },
  },
};

const UNAVAILABLE = { en: 'it is not available', ru: 'он недоступен' };
const BAD_LOGIN = { en: 'wrong user name or password', ru: 'неверное имя пользователя или пароль' };
const NOT_ALLOWED = { en: 'not authorised', ru: 'нет прав доступа' };

/** By reason code. Those below 128 are MQTT 3.1.1's. */
const REASONS: Record<number, Words> = {
  3: UNAVAILABLE,
  4: BAD_LOGIN,
  5: NOT_ALLOWED,
  134: BAD_LOGIN,
  135: NOT_ALLOWED,
  136: UNAVAILABLE,
  139: { en: 'it is shutting down', ru: 'он останавливается' },
  149: { en: 'the message is too large', ru: 'сообщение слишком велико' },
  151: { en: 'a quota is used up', ru: 'исчерпана квота' },
  154: { en: 'it keeps no retained messages', ru: 'он не хранит последние сообщения' },
};

export const PUBLISHING = {
  publisher_trouble(publisher: keyof typeof PUBLISHERS, cause?: Words) {
    const { trouble, over } = PUBLISHERS[publisher];
    return cause ? inEach((language) => `${trouble[language]}: ${cause[language]}`) : over;
  },
  publish_watch_halted: () => ({ en: 'the watch is not running', ru: 'контроль не выполняется' }),
  broker_refused(code: number, topic?: string) {
    const { en, ru } = REASONS[code] ?? { en: `reason code ${code}`, ru: `код причины ${code}` };
    return topic
      ? { en: `the broker refused a message for ${topic}: ${en}`, ru: `брокер отклонил сообщение в ${topic}: ${ru}` }
      : { en: `the broker refused the connection: ${en}`, ru: `брокер отказал в соединении: ${ru}` };
  },
  broker_closed: () => ({ en: 'the broker closed the connection', ru: 'брокер закрыл соединение' }),
  broker_silent: (time: Words) => ({
    en: `the broker has not answered for ${time.en}`,
    ru: `брокер не отвечает ${time.ru}`,
  }),
  broker_not_connected: () => ({ en: 'there is no connection yet', ru: 'соединение ещё не установлено' }),
  broker_topics_taken: (root: string) => ({
    en: `another hub publishes under ${root}; give each its own site.id`,
    ru: `в ${root} уже публикует другой объект; задайте каждому свой site.id`,
  }),
} satisfies Catalogue;
