export const en = {
  curve: {
    ofTable: 'Calibration table',
    ofGeometry: 'Volume by the dimensions',
    levelNow: 'Level now',
    outside: 'outside the curve',
    range: (lowest: string, highest: string) => `Volume by level, from ${lowest} to ${highest}`,
    point: (volume: string, level: string) => `${volume} at ${level}`,
  },
};

export const ru: typeof en = {
  curve: {
    ofTable: 'Градуировочная таблица',
    ofGeometry: 'Объём по размерам резервуара',
    levelNow: 'Текущий уровень',
    outside: 'за пределами кривой',
    range: (lowest, highest) => `Объём по уровню: от ${lowest} до ${highest}`,
    point: (volume, level) => `${volume} при ${level}`,
  },
};
