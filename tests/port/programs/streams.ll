/* Input: "abc \"x y\" 12 2.50" */
%option noyywrap
%x QUOTE
%{
#include <iostream>
#include <string>
using namespace std;
std::string text;
bool first = true;
%}
%%
[a-z]+      { string word = string(yytext) + "!"; int code = yytext[0];
              cout << word << ' ' << word.length() << " " << first << code << yytext[1] << endl; first = false; }
\"          { text.clear(); BEGIN(QUOTE); }
<QUOTE>\"   { if (text == "x y") std::cout << "[" << text.c_str() << "]" << std::endl; BEGIN(INITIAL); }
<QUOTE>" "  text.push_back(' ');
<QUOTE>.    text += yytext;
[0-9.]+     cerr << atof(yytext) << "\n";
.           ;
%%
int main() { yylex(); return 0; }
