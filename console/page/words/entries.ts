export const en = {
  movements: 'Latest movements',
  movement: 'Movement',
  noMovements: 'None has finished in the last 30 days.',
  kinds: { receipt: '▲ Receipt', dispatch: '▼ Dispatch' },
  spansGap: 'spans a gap',
  inputs: {
    level: 'Level, mm',
    water: 'Water level, mm',
    temperature: 'Temperature, °C',
    air: 'Air temperature, °C',
    sediment: 'Sediment and water, %',
    density: 'Density, kg/m³',
  },
  enter: 'Enter',
};

export const ru: typeof en = {
  movements: 'Последние операции',
  movement: 'Операция',
  noMovements: 'За 30 суток не завершено ни одной.',
  kinds: { receipt: '▲ Приём', dispatch: '▼ Отпуск' },
  spansGap: 'с пропуском данных',
  inputs: {
    level: 'Уровень, мм',
    water: 'Уровень воды, мм',
    temperature: 'Температура, °C',
    air: 'Температура воздуха, °C',
    sediment: 'Массовая доля балласта, %',
    density: 'Плотность, кг/м³',
  },
  enter: 'Ввести',
};
