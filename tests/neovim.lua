-- Drives `sandhi lsp` from Neovim, set up by the lines in the manual. Run from the checkout, with
-- sandhi on PATH: nvim --headless --clean -c 'luafile tests/neovim.lua'

local function same(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect(actual) .. " is not " .. vim.inspect(expected))
end

local function lines(buffer)
  return vim.api.nvim_buf_get_lines(buffer, 0, -1, true)
end

local function wait_for_codes(expected)
  local function codes()
    return vim.tbl_map(function(diagnostic)
      return diagnostic.code or diagnostic.user_data.lsp.code
    end, vim.diagnostic.get(0))
  end
  vim.wait(30000, function() return vim.deep_equal(codes(), expected) end)
  same(codes(), expected)
end

-- Asks about the first `text` on a line. Neovim converts the byte column.
local function ask(method, line, text, extra)
  vim.api.nvim_win_set_cursor(0, { line, lines(0)[line]:find(text, 1, true) - 1 })
  local parameters = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), extra or {})
  local _, response = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, parameters, 30000)))
  return assert(response.result, vim.inspect(response))
end

local function main()
  local manual = table.concat(vim.fn.readfile("docs/checking.md"), "\n")
  local folder = vim.fn.tempname() .. " é"
  vim.fn.mkdir(folder)
  vim.cmd("cd " .. vim.fn.fnameescape(folder))
  assert(loadstring(manual:match("```lua\n(.-)```")))()
  vim.fn.writefile({ "define Vowel a | e ;" }, "sounds.fom")
  vim.fn.writefile({ "LEXICON Root", "𐌰ŋ Noun ;", "LEXICON Noun", "# ;" }, "words.lexc")
  vim.fn.writefile({ "source sounds.fom", "read lexc words.lexc", "regex 𐌰 -> ŋ || Vowl _ Vowel ;" }, "main.fom")

  vim.cmd("edit main.fom")
  wait_for_codes({ "misspelt-name" })
  local slip = vim.diagnostic.get(0)[1]
  same(lines(0)[3]:sub(slip.col + 1, slip.end_col), "Vowl")

  local range = { start = { line = 2, character = 18 }, ["end"] = { line = 2, character = 18 } }
  local actions = ask("codeAction", 3, "Vowl", { range = range, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(actions[1].edit, "utf-16")
  same(lines(0)[3], "regex 𐌰 -> ŋ || Vowel _ Vowel ;")
  wait_for_codes({})

  same(vim.fn.fnamemodify(vim.uri_to_fname(ask("definition", 3, "Vowel")[1].uri), ":t"), "sounds.fom")
  assert(ask("hover", 2, "lexc").contents.value:find("read lexc FILE", 1, true))
  same(ask("completion", 3, "el _").items[1].label, "Vowel")
  vim.lsp.util.apply_workspace_edit(ask("rename", 3, "Vowel", { newName = "Ünlü" }), "utf-16")
  same(lines(0)[3], "regex 𐌰 -> ŋ || Ünlü _ Ünlü ;")
  same(lines(vim.fn.bufnr("sounds.fom")), { "define Ünlü a | e ;" })

  vim.api.nvim_buf_set_lines(0, 3, 3, true, { "regex [a ;" })
  wait_for_codes({ "syntax" })

  vim.cmd("hide edit words.lexc")
  vim.lsp.util.apply_workspace_edit(ask("rename", 2, "Noun", { newName = "Nomen" }), "utf-16")
  same(lines(0), { "LEXICON Root", "𐌰ŋ Nomen ;", "LEXICON Nomen", "# ;" })
  same(vim.tbl_map(function(symbol) return symbol.name end, ask("documentSymbol", 1, "Root")), { "Root", "Nomen" })
end

local passed, failure = xpcall(main, debug.traceback)
io.stdout:write(passed and "Neovim drove the language server.\n" or failure .. "\n")
vim.cmd(passed and "qall!" or "cquit")
