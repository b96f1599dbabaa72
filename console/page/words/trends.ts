export const en = {
  trends: 'Trends',
  secondTrend: 'Second trend',
  zoomIn: 'Zoom in',
  zoomOut: 'Zoom out',
};

export const ru: typeof en = {
  trends: 'Графики',
  secondTrend: 'Второй график',
  zoomIn: 'Приблизить',
  zoomOut: 'Отдалить',
};
