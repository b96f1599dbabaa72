import type { Catalogue, Words } from '../words.ts';

const USE_MODBUS: Words = {
  en: 'switch the UVP-02 to Modbus RTU in its menu, and set "protocol: modbus"',
  ru: 'переключите УВП-02 на Modbus RTU в его меню и задайте "protocol: modbus"',
};
const PARITIES = { mark: 'всегда 1', space: 'всегда 0', even: 'чёт', odd: 'нечет' };

export const LINE = {
  // Exchanges.
  no_reply: (ms: number) => ({ en: `no reply within ${ms} ms`, ru: `нет ответа за ${ms} мс` }),
  reply_only_echo: (ms: number) => ({
    en: `no reply within ${ms} ms, only the adapter's echo of the request`,
    ru: `нет ответа за ${ms} мс, пришло только эхо запроса от адаптера`,
  }),
  reply_garbled: (count: number, bytes: string) => ({
    en: `bytes came that form no reply (${count} in all: ${bytes}); check the speed, parity and wiring, or a converter's framing`,
    ru: `пришли байты, не образующие ответа (всего ${count}: ${bytes}); проверьте скорость, чётность и подключение или режим преобразователя`,
  }),
  reply_broken: (count: number, bytes: string) => ({
    en: `a reply began, but was cut short or malformed (${count} bytes: ${bytes}); check the wiring, or raise "timeout"`,
    ru: `ответ начался, но оборван или искажён (байтов: ${count}: ${bytes}); проверьте подключение или увеличьте тайм-аут`,
  }),
  reply_other_shape: (count: number, bytes: string) => ({
    en: `an intact reply came that does not fit the request (${count} bytes: ${bytes}); check the driver, or the registers asked for`,
    ru: `пришёл целый ответ, не подходящий к запросу (байтов: ${count}: ${bytes}); проверьте драйвер или запрашиваемые регистры`,
  }),
  reply_other_address: (address: number) => ({
    en: `a reply came from address ${address} instead; if that device is slow, raise "timeout", and if the server names it on every reply, give each unit a bus of its own`,
    ru: `вместо ответа пришёл кадр от адреса ${address}; если тот прибор медленный, увеличьте тайм-аут, а если сервер ставит этот адрес на все ответы, выделите каждому прибору свою шину`,
  }),
  reply_late: () => ({
    en: 'only the reply to an earlier request came; raise "timeout"',
    ru: 'пришёл только ответ на прежний запрос; увеличьте тайм-аут',
  }),
  reply_never_followed: () => ({
    en: 'it accepted the request, but the data did not follow; raise "timeout"',
    ru: 'прибор принял запрос, но данные не последовали; увеличьте тайм-аут',
  }),
  fault_at_fence: (cause: Words, fence: Words) => ({
    en: `${cause.en}; the request was the fence (${fence.en})`,
    ru: `${cause.ru}; это был контрольный запрос (${fence.ru})`,
  }),
  fault_at_read_and_fence: (cause: Words, fence: Words) => ({
    en: `${cause.en}; both a declared read and the fence (${fence.en}) were tried, so check the address, speed and wiring`,
    ru: `${cause.ru}; без ответа и заданное чтение, и контрольный запрос (${fence.ru}): проверьте адрес, скорость и подключение`,
  }),
  modbus_read: (code: number, start: number, count: number) => ({
    en: `function ${code}, address ${start}, count ${count}`,
    ru: `функция ${code}, адрес ${start}, количество ${count}`,
  }),
  kontakt_command: (command: number) => ({ en: `command ${command}`, ru: `команда ${command}` }),
  relies_on_waiting: () => ({
    en: 'no fence works on it, so a late reply is only waited out; declare "fences", or keep "timeout" well above its slowest reply',
    ru: 'контрольные запросы не действуют, поэтому от запоздалого ответа защищает только ожидание; задайте "fences" или "timeout" с большим запасом',
  }),
  replies_ambiguous: () => ({
    en: 'its replies cannot be told from earlier ones',
    ru: 'его ответы нельзя отличить от ответов на прежние запросы',
  }),
  replies_behind: () => ({
    en: 'it is still answering earlier requests',
    ru: 'прибор всё ещё отвечает на прежние запросы',
  }),
  reply_crc_failed: () => ({ en: 'the reply failed its CRC', ru: 'в ответе неверная контрольная сумма' }),
  connection_quiet: () => ({ en: 'the connection went quiet', ru: 'по соединению перестали приходить ответы' }),
  line_closed: () => ({ en: 'the line was closed', ru: 'линия закрыта' }),
  line_never_silent: () => ({
    en: 'the line is never silent: noise, or a second master',
    ru: 'на линии нет пауз: помехи или второе ведущее устройство',
  }),
  reply_not_modbus_tcp: () => ({
    en: 'the reply is not Modbus TCP; a transparent converter needs "framing: rtu"',
    ru: 'ответ не в формате Modbus TCP; для прозрачного преобразователя задайте "framing: rtu"',
  }),
  too_many_unanswered: () => ({ en: 'too many unanswered requests', ru: 'слишком много запросов без ответа' }),
  reply_wrong_size: (command: number, size: number, sizes: number[]) => ({
    en: `command ${command} was answered with ${size} bytes, not ${sizes.join(' or ')}`,
    ru: `длина ответа на команду ${command} в байтах: ${size} вместо ${sizes.join(' или ')}`,
  }),

  // Exceptions. A code is written as the manuals write it, such as 0Bh.
  exception_undocumented: () => ({ en: 'undocumented exception', ru: 'недокументированная ошибка' }),
  exception_reply: (name: Words, code: string) => ({
    en: `${name.en} (exception ${code})`,
    ru: `${name.ru} (исключение ${code})`,
  }),
  exception_illegal_function: () => ({ en: 'illegal function', ru: 'недопустимая функция' }),
  exception_illegal_address: () => ({ en: 'illegal data address', ru: 'недопустимый адрес данных' }),
  exception_illegal_value: () => ({ en: 'illegal data value', ru: 'недопустимое значение данных' }),
  exception_device_failure: () => ({ en: 'device failure', ru: 'отказ в работе прибора' }),
  exception_acknowledged: () => ({ en: 'acknowledged, still working', ru: 'запрос принят и ещё выполняется' }),
  exception_busy: () => ({ en: 'device busy', ru: 'прибор занят' }),
  exception_negative_acknowledge: () => ({ en: 'negative acknowledge', ru: 'запрос не может быть выполнен' }),
  exception_memory_parity: () => ({ en: 'memory parity error', ru: 'ошибка чётности памяти' }),
  gateway_no_path: () => ({
    en: 'the gateway is at fault: it has no path to this address (exception 0Ah)',
    ru: 'причина в шлюзе: у него нет маршрута к этому адресу (исключение 0Ah)',
  }),
  gateway_no_reply: () => ({
    en: 'the gauge is at fault: the gateway answers, but gets no reply from it (exception 0Bh)',
    ru: 'причина в приборе: шлюз отвечает, но не получает от него ответа (исключение 0Bh)',
  }),
  exception_unknown_command: () => ({ en: 'unknown command', ru: 'неизвестный код команды' }),
  exception_not_now: () => ({
    en: 'the command cannot be carried out now',
    ru: 'команда не может быть выполнена в настоящее время',
  }),
  exception_data_error: () => ({ en: 'error in the data', ru: 'ошибка в данных' }),

  // Sockets.
  socket_no_answer: () => ({ en: 'no answer', ru: 'нет ответа' }),
  socket_cannot_connect: (address: string, cause: Words) => ({
    en: `cannot connect to ${address}: ${cause.en}`,
    ru: `не удаётся подключиться к ${address}: ${cause.ru}`,
  }),
  socket_failed: (address: string, cause: Words) => ({
    en: `the connection to ${address} failed: ${cause.en}`,
    ru: `сбой соединения с ${address}: ${cause.ru}`,
  }),
  socket_closed: (address: string) => ({
    en: `${address} closed the connection`,
    ru: `узел ${address} закрыл соединение`,
  }),

  // Serial ports.
  port_holder: (pid: number, name: string, parent: string) => ({
    en: `process ${pid} (${name}, started by process ${parent})`,
    ru: `процесс ${pid} (${name}, запущен процессом ${parent})`,
  }),
  port_cannot_open: (path: string, cause: Words) => ({
    en: `cannot open ${path}: ${cause.en}`,
    ru: `не удаётся открыть порт ${path}: ${cause.ru}`,
  }),
  port_cannot_use: (path: string, cause: Words) => ({
    en: `cannot use ${path}: ${cause.en}`,
    ru: `порт ${path} не подходит: ${cause.ru}`,
  }),
  port_gone: (path: string, cause: Words) => ({
    en: `${path} is gone: ${cause.en}`,
    ru: `порт ${path} пропал: ${cause.ru}`,
  }),
  port_missing: () => ({ en: 'it does not exist', ru: 'его нет в системе' }),
  port_name_unstable: () => ({
    en: 'this name can change when an adapter is plugged in again, so prefer its name under /dev/serial/by-id/',
    ru: 'это имя может измениться при повторном подключении адаптера, поэтому лучше указать имя из /dev/serial/by-id/',
  }),
  port_forbidden: () => ({
    en: 'permission denied; add this user to the group that owns it (dialout)',
    ru: 'нет прав доступа; добавьте пользователя в группу, которой принадлежит порт (dialout)',
  }),
  port_in_use: (holder: Words) => ({ en: `it is in use by ${holder.en}`, ru: `его занимает ${holder.ru}` }),
  port_holder_unknown: () => ({ en: 'another program', ru: 'другая программа' }),
  port_closed: () => ({ en: 'it was closed', ru: 'он закрыт' }),
  port_hung_up: () => ({ en: 'it hung up', ru: 'устройство отключилось' }),
  port_not_sending: () => ({ en: 'it is not sending', ru: 'он не передаёт данные' }),
  port_no_parity_bit: () => ({
    en: `this port has no parity bit, which Kontakt-1 needs; ${USE_MODBUS.en}`,
    ru: `у этого порта нет бита чётности, который нужен протоколу «Контакт-1»; ${USE_MODBUS.ru}`,
  }),
  port_refused_parity: (parity: keyof typeof PARITIES) => ({
    en: `the port refused ${parity} parity`,
    ru: `порт не принял режим чётности «${PARITIES[parity]}»`,
  }),
  port_no_ninth_bit: (platform: string, arch: string) => ({
    en: `the ninth bit of Kontakt-1 cannot be sent on ${platform} ${arch}; ${USE_MODBUS.en}`,
    ru: `девятый бит протокола «Контакт-1» нельзя передать на платформе ${platform} ${arch}; ${USE_MODBUS.ru}`,
  }),
} satisfies Catalogue;
