return function(n)
  local total = 0
  for row = 0, n - 1 do
    local ci = row * 2 / n - 1
    for column = 0, n - 1 do
      local cr = column * 3 / n - 2
      local zr, zi, steps = 0, 0, 0
      while steps < 100 and zr * zr + zi * zi <= 4 do
        zr, zi = zr * zr - zi * zi + cr, 2 * zr * zi + ci
        steps = steps + 1
      end
      total = total + steps
    end
  end
  return total
end
