#!/usr/bin/env polyrun
-- --- polyrun
-- lang: haskell
-- ---
-- Greets each name on the command line.
import System.Environment (getArgs)

main :: IO ()
main = do
  names <- getArgs
  mapM_ (\name -> putStrLn ("Hello, " ++ name ++ "!")) (if null names then ["world"] else names)
