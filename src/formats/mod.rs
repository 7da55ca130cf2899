mod mil2549;
