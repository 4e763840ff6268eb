(x * x + y * y).sqrt() * 0.5 + if x > y { (x - y) / (1.0 + x) } else { y * 0.25 - 3.0 }
