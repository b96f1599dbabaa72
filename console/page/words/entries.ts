export const en = {
  movements: 'Latest movements',
  movement: 'Movement',
  noMovements: 'None has finished in the last 30 days.',
  kinds: { receipt: '▲ Receipt', dispatch: '▼ Dispatch' },
  spansGap: 'spans a gap',
  entry: 'Laboratory and hand measurements',
  nothingToEnter: 'This tank takes no entered values. For a laboratory density, set its inputs.density to “entered”.',
  inputs: {
    level: 'Level, mm',
    water: 'Water level, mm',
    temperature: 'Temperature, °C',
    air: 'Air temperature, °C',
    density: 'Density, kg/m³',
  },
  measuredAt: 'Measured at, °C',
  enter: 'Enter',
  entered: (value: string) => `${value} has been entered.`,
};

export const ru: typeof en = {
  movements: 'Последние операции',
  movement: 'Операция',
  noMovements: 'За 30 суток не завершено ни одной.',
  kinds: { receipt: '▲ Приём', dispatch: '▼ Отпуск' },
  spansGap: 'с пропуском данных',
  entry: 'Лабораторные и ручные замеры',
  nothingToEnter: 'Для этого резервуара ничего не вводится. Чтобы вводить плотность, задайте inputs.density: entered.',
  inputs: {
    level: 'Уровень, мм',
    water: 'Уровень воды, мм',
    temperature: 'Температура, °C',
    air: 'Температура воздуха, °C',
    density: 'Плотность, кг/м³',
  },
  measuredAt: 'При температуре, °C',
  enter: 'Ввести',
  entered: (value) => `Значение ${value} введено.`,
};
