local sqrt = math.sqrt
return function(x, y)
  return sqrt(x * x + y * y) * 0.5 + (x > y and (x - y) / (1 + x) or y * 0.25 - 3)
end
